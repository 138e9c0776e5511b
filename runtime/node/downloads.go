package node

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/billing"
	"github.com/cordboard/cordboard/runtime/internal/datafolder"
	"github.com/cordboard/cordboard/runtime/internal/watch"
	"github.com/cordboard/cordboard/store"
)

const plainText, octetStream = "text/plain; charset=utf-8", "application/octet-stream"

func (a *api) exportBilling(r *request) (reply, error) {
	format, from := cmp.Or(r.query.Get("format"), billing.Formats[0]), r.number("from", 0, 0, 1<<63)
	if !slices.Contains(billing.Formats, format) {
		return reply{}, badField("format", "must be "+strings.Join(billing.Formats, " or "))
	}
	contentType := plainText
	if format == "baf" {
		contentType = octetStream
	}
	for _, warning := range a.node.store.Ledger().Warnings(from) {
		r.response.Header().Add(admin.WarningHeader, warning)
	}
	records := billing.Stored(a.node.store, from)
	if !r.maySeeSecrets() {
		records = billing.WithoutSecrets(records)
	}
	return reply{contentType, "billing." + format, func(c *client) error { return billing.Write(c, records, format) }}, r.fault
}

func (a *api) backup(*request) (reply, error) {
	return reply{"application/gzip", "backup.gz", func(c *client) error { return a.node.store.Backup(c, true) }}, nil
}

// verifyStore can take long, and only reads, so a node that stops does not wait for it.
func (a *api) verifyStore(*request) (store.Verdict, error) {
	var verdict store.Verdict
	done := make(chan error, 1)
	go func() {
		var err error
		verdict, err = a.node.store.Verify()
		done <- err
	}()
	select {
	case err := <-done:
		verdict.Damage = append(verdict.Damage, datafolder.Check(a.node.config.Data)...)
		return verdict, err
	case <-a.node.stopping.Done():
		return store.Verdict{}, errStopping
	}
}

// recordFinder finds the calls that a path names, and a name for their file.
type recordFinder func(*request) (name string, records []*watch.Record, err error)

func (a *api) asPcap(find recordFinder) handler {
	return func(r *request) (reply, error) {
		name, records, err := find(r)
		return reply{"application/vnd.tcpdump.pcap", name + ".pcap", func(c *client) error { return watch.WritePcap(c, records, a.node.Policy()) }}, err
	}
}

func (a *api) asTests(find recordFinder) handler {
	return func(r *request) (reply, error) {
		name, records, err := find(r)
		if err != nil {
			return reply{}, err
		}
		text, err := a.node.testsOf(records)
		return reply{plainText, name + "_test.cord", func(c *client) error {
			_, err := c.Write(text)
			return err
		}}, err
	}
}

func (n *Node) testsOf(records []*watch.Record) ([]byte, error) {
	if len(records) == 0 {
		return nil, errors.New("the trace has no call yet")
	}
	byGeneration := map[uint64][]*watch.Record{}
	for _, r := range records {
		byGeneration[r.Info.Generation] = append(byGeneration[r.Info.Generation], r)
	}
	text := bytes.NewBufferString(fmt.Sprintf("# Calls as %s carried them. Put this file in the policy's folder, and run `cordboard test`.\n", n.Policy().Office.Name))
	for _, number := range slices.Sorted(maps.Keys(byGeneration)) {
		p, err := n.policyOf(number)
		if err == nil {
			n.archive.mu.Lock()
			err = watch.WriteTests(text, byGeneration[number], p, n.config.Data)
			n.archive.mu.Unlock()
		}
		if err != nil {
			return nil, err
		}
	}
	return text.Bytes(), nil
}
