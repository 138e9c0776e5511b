package node

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"path/filepath"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/access"
	"github.com/cordboard/cordboard/store"
)

// demoMarkFile is in each data folder that a demo has used, so that made-up calls and real ones never mix.
const (
	demoMarkFile = "DEMO"
	demoMarkText = "The calls and billing records in this folder were made up by cordboard run --demo.\n"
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
	_, err := os.Stat(filepath.Join(c.Data, demoMarkFile))
	return err == nil
}

// checkDemo refuses a real node's data folder before anything in it is opened.
func (c *Config) checkDemo() error {
	if !c.Demo {
		return nil
	}
	if store.Exists(c.Data) && !c.hasDemoMark() {
		return fmt.Errorf("%s holds a node's data, and a demo would add made-up calls and billing records to it; "+
			"leave out --data, or name a new folder", c.Data)
	}
	_, err := c.demoAddress()
	return err
}

// keepDemoApart marks a demo's data folder, and keeps a real node out of one that is marked.
func (c *Config) keepDemoApart() error {
	switch marked := c.hasDemoMark(); {
	case c.Demo && !marked:
		return access.WritePrivate(filepath.Join(c.Data, demoMarkFile), []byte(demoMarkText))
	case !c.Demo && marked:
		return fmt.Errorf("%s holds a demo's made-up calls and billing records; give a real node another --data folder, or delete this one", c.Data)
	}
	return nil
}
