package api

import (
	"errors"
	"fmt"
	"net"
)

// Config says where the API is served, and what it shows.
type Config struct {
	// Data is the folder of the tokens and the audit logs.
	Data string
	// Address is listened on. Empty means DefaultAddress, or a free port if that is taken.
	Address, DefaultAddress string
	// Certificate and Key are PEM files, for TLS.
	Certificate, Key string
	// Exposed allows an Address that is not loopback without TLS, and any name for it.
	Exposed bool
	// MaskNumbers hides subscribers' numbers.
	MaskNumbers bool
}

// Check refuses an address on which tokens would cross the network in clear.
func (c *Config) Check() error {
	if (c.Certificate == "") != (c.Key == "") {
		return errors.New("TLS needs both --admin-cert and --admin-key")
	}
	if c.Address == "" {
		return nil
	}
	address, err := net.ResolveTCPAddr("tcp", c.Address)
	switch {
	case err != nil:
		return fmt.Errorf("admin address: %w", err)
	case !address.IP.IsLoopback() && c.Certificate == "" && !c.Exposed:
		return fmt.Errorf("admin address %s is not loopback, and tokens would cross the network in clear; "+
			"add --admin-cert and --admin-key for TLS, or --expose-admin to allow that", c.Address)
	}
	return nil
}

func (c *Config) listen() (net.Listener, error) {
	if c.Address == "" {
		if listener, err := net.Listen("tcp", c.DefaultAddress); err == nil {
			return listener, nil
		}
		return net.Listen("tcp", "127.0.0.1:0")
	}
	return net.Listen("tcp", c.Address)
}
