package admin

import (
	"errors"
	"fmt"
	"io"

	"github.com/cordboard/cordboard/runtime/internal/api/datafolder"
	"github.com/cordboard/cordboard/runtime/internal/observe/billing"
	"github.com/cordboard/cordboard/store"
)

// What works on a stopped node too.

// BillingFormats lists the formats that ExportBilling takes.
func BillingFormats() []string { return billing.Formats }

// ExportBilling writes the billing records from a sequence number on, whether or not the node runs.
func ExportBilling(w io.Writer, data, format string, from uint64) error {
	return ExportBillingWarning(w, data, format, from, ignore)
}

// ExportBillingWarning is ExportBilling, and tells warn of the records that are asked for and absent, and of
// damage that the export did not meet.
func ExportBillingWarning(w io.Writer, data, format string, from uint64, warn func(string)) error {
	return download(w, data, fmt.Sprintf("/billing?format=%s&from=%d", format, from), warn, func(s *store.Store) error {
		for _, warning := range s.Ledger().Warnings(from) {
			warn(warning)
		}
		return billing.Export(w, s, format, from)
	})
}

// Backup writes a copy of the store, whether or not the node runs.
func Backup(w io.Writer, data string) error {
	return download(w, data, "/backup", ignore, func(s *store.Store) error { return s.Backup(w, false) })
}

// VerifyData reads every file of a data folder, whether or not the node runs, and changes none.
func VerifyData(data string) (verdict store.Verdict, err error) {
	err = either(data, func() error {
		verdict, err = store.VerifyFolder(data)
		verdict.Damage = append(verdict.Damage, datafolder.Check(data)...)
		return err
	}, func(c *Client) error {
		verdict, err = get[store.Verdict](c, "/verify")
		return err
	})
	return verdict, err
}

// Salvage copies all that is sound in a stopped node's data folder to a new one, with its tokens and audit logs.
func Salvage(from, to string, options store.SalvageOptions) (store.Salvaged, error) {
	salvaged, err := store.Salvage(from, to, options)
	if err != nil {
		return salvaged, err
	}
	losses, err := datafolder.CopySound(from, to)
	salvaged.Damage = append(salvaged.Damage, datafolder.Check(from)...)
	salvaged.Losses = append(salvaged.Losses, losses...)
	return salvaged, err
}

func ignore(string) {}

func download(w io.Writer, data, path string, warn func(string), stopped func(*store.Store) error) error {
	return either(data, func() error { return readStopped(data, stopped, warn) }, func(c *Client) error {
		c.warn = warn
		err := c.save(w, path)
		if err == nil {
			return nil
		}
		// Once a download has begun, the node can only break it off.
		if status, _ := c.Status(); status.StoreTrouble != "" {
			return fmt.Errorf("the node broke off the download, and says: %s", status.StoreTrouble)
		}
		return err
	})
}

// either does a job through the node if it runs, and else on its store.
func either(data string, stopped func() error, running func(*Client) error) error {
	c, err := Find(data)
	if err == nil {
		return running(c)
	}
	if !errors.Is(err, ErrNotRunning) {
		return err
	}
	return stopped()
}

// readStopped works on a full disk, and changes a folder only if all of it is sound.
func readStopped(data string, job func(*store.Store) error, warn func(string)) error {
	if err := withStore(data, store.Options{ReadOnly: true}, job); err != nil {
		return err
	}
	if err := store.Tidy(data); errors.As(err, new(*store.Damage)) {
		warn(err.Error())
	}
	return nil
}

func writeStopped(data string, job func(*store.Store) error) error {
	return withStore(data, store.Options{}, job)
}

func withStore(data string, options store.Options, job func(*store.Store) error) error {
	s, err := store.OpenWith(data, options)
	if err != nil {
		return err
	}
	return errors.Join(job(s), s.Close())
}
