package node

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"path/filepath"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/access"
	"github.com/cordboard/cordboard/runtime/internal/api/datafolder"
	"github.com/cordboard/cordboard/store"
)

// demoAddress is the one address that a demo listens on.
func (c *Config) demoAddress() (rules.Endpoint, error) {
	address, err := rules.ParseEndpoint(cmp.Or(c.M3UA, "tcp://127.0.0.1:0"))
	if err != nil {
		return address, err
	}
	host, _, _ := net.SplitHostPort(address.Address) // several hosts make no address, and are refused below
	if host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return address, fmt.Errorf("a demo listens only on loopback, where no real peer can reach it, and %v is not loopback", address)
	}
	return address, nil
}

func (c *Config) hasDemoMark() bool {
	_, err := os.Stat(filepath.Join(c.Data, datafolder.DemoMarkFile))
	return err == nil
}

// checkDemo keeps a demo out of a real node's data folder, and a real node out of a demo's, before anything in
// it is opened.
func (c *Config) checkDemo() error {
	isMarked := c.hasDemoMark()
	switch {
	case isMarked && store.InUse(c.Data):
		return fmt.Errorf("cannot open the data folder %s: %w", c.Data, store.ErrLocked)
	case !c.Demo && isMarked:
		return fmt.Errorf("%s holds a demo's made-up calls and billing records; give a real node another --data folder, or delete this one", c.Data)
	case !c.Demo:
		return nil
	case !isMarked && hasRunANode(c.Data):
		return fmt.Errorf("%s holds a node's data, and a demo would add made-up calls and billing records to it; "+
			"leave out --data, or name a new folder", c.Data)
	}
	_, err := c.demoAddress()
	return err
}

// hasRunANode is false for a folder that has only had ported numbers loaded, as a demo's may.
func hasRunANode(data string) bool {
	if !store.Exists(data) {
		return false
	}
	s, err := store.OpenWith(data, store.Options{ReadOnly: true})
	if err != nil {
		return true
	}
	defer s.Close()
	generations, err := s.Generations()
	return err != nil || len(generations) > 0
}

func (c *Config) markDemo() error {
	const text = "The calls and billing records in this folder were made up by cordboard run --demo.\n"
	if !c.Demo || c.hasDemoMark() {
		return nil
	}
	return access.WritePrivate(filepath.Join(c.Data, datafolder.DemoMarkFile), []byte(text))
}
