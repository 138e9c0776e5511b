package admin

import (
	"errors"
	"fmt"
	"io"

	"github.com/cordboard/cordboard/runtime/internal/billing"
	"github.com/cordboard/cordboard/store"
)

// What works on a stopped node too.

// BillingFormats lists the formats that ExportBilling takes.
func BillingFormats() []string { return billing.Formats }

// ExportBilling writes the billing records from a sequence number on, whether or not the node runs.
func ExportBilling(w io.Writer, data, format string, from uint64) error {
	return download(w, data, fmt.Sprintf("/billing?format=%s&from=%d", format, from), func(s *store.Store) error {
		return billing.Export(w, s, format, from)
	})
}

// Backup writes a copy of the store, whether or not the node runs.
func Backup(w io.Writer, data string) error {
	return download(w, data, "/backup", func(s *store.Store) error { return s.Backup(w, false) })
}

func download(w io.Writer, data, path string, stopped func(*store.Store) error) error {
	return either(data, stopped, func(c *Client) error { return c.save(w, path) })
}

// either does a job through the node if it runs, and else on its store.
func either(data string, stopped func(*store.Store) error, running func(*Client) error) error {
	c, err := Find(data)
	if err == nil {
		return running(c)
	}
	if !errors.Is(err, ErrNotRunning) {
		return err
	}
	return withStore(data, stopped)
}

func withStore(data string, job func(*store.Store) error) error {
	s, err := store.Open(data)
	if err != nil {
		return err
	}
	return errors.Join(job(s), s.Close())
}
