package store

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strconv"

	"github.com/cordboard/cordboard/store/internal/database"
)

// Verdict is what a check of a data folder or a backup has found.
type Verdict struct {
	Format int `json:"format"`
	// Damage is empty if all is sound. Only then do the counts mean anything.
	Damage []*Damage `json:"damage"`

	Billing        Ledger `json:"billing"`
	BillingRecords uint64 `json:"billing_records"`
	Calls          int    `json:"calls"`
	Records        int    `json:"records"`
	Generations    int    `json:"generations"`
}

// archiveVerified is how much of the tables that hold only billing records is verified at a start, newest first.
// A long history would otherwise keep the calls waiting.
const archiveVerified = 256 << 20

// verifyFiles reads every block of both databases, apart from the billing archive beyond a size.
func (s *Store) verifyFiles(archiveSize int64) []*Damage {
	v := s.view()
	defer v.Release()
	numbers := s.numbersSnapshot()
	defer numbers.Release()
	faults := v.Verify(database.Prefix(billingPrefix), archiveSize)
	faults = append(faults, numbers.Verify(database.Range{}, math.MaxInt64)...)
	if v.key.chosen() && !v.key.outside && s.options.KeyFile == "" {
		if _, damage := v.key.find(s.path(keyFile)); damage != nil {
			damage.Fault += " (a key that you have moved is named with --key-file)"
			faults = append(faults, damage)
		}
	}
	return faults
}

// Verify reads all of an open store. Commits go on meanwhile.
func (s *Store) Verify() (Verdict, error) {
	found := &inspection{}
	if !s.options.ReadOnly {
		s.verifyHead(found)
	}
	verdict, err := s.verify(found)
	if len(verdict.Damage) > 0 {
		_ = s.noteDamage(verdict.Damage[0]) // the verdict tells the caller
	}
	return verdict, err
}

func (s *Store) verifyHead(found *inspection) {
	s.writing.Lock()
	defer s.writing.Unlock()
	if _, damage := readHead(s.path(headFile)); damage != nil {
		found.note(damage)
	}
}

func (s *Store) verify(found *inspection) (Verdict, error) {
	for _, damage := range s.verifyFiles(math.MaxInt64) {
		found.note(damage)
	}
	var c census
	var err error
	if len(found.faults) == 0 {
		err = errors.Join(s.copyAll(c.count), s.Billing(0, func(*BillingRecord) error { return nil }))
		found.note(err)
	}
	if len(found.faults) > 0 {
		return Verdict{Format: s.format, Damage: found.faults}, nil
	}
	return c.verdict(), err
}

// VerifyFolder reads all of a data folder that is not in use, and changes nothing.
func VerifyFolder(folder string) (_ Verdict, err error) {
	s := newStore(folder, Options{ReadOnly: true})
	defer func() { err = errors.Join(err, s.Close()) }()
	found, err := s.lockAndInspect()
	if err != nil {
		return Verdict{}, err
	}
	defer found.snapshot.Release()
	found.note(s.readSummary(found.snapshot))
	return s.verify(found)
}

func (s *Store) lockAndInspect() (found *inspection, err error) {
	if err = s.lock(); err == nil {
		found, err = s.inspect()
	}
	if err != nil {
		return nil, s.cannotOpen(err)
	}
	return found, nil
}

// VerifyBackup reads all of a backup. The name is for the verdict.
func VerifyBackup(name string, backup io.Reader) (Verdict, error) {
	var c census
	err := readBackup(backup, c.count)
	switch {
	case errors.Is(err, errForeignBackup):
		return Verdict{Damage: []*Damage{{File: name, Fault: "is not a cordboard backup, or its start is damaged"}}}, nil
	case errors.Is(err, errDamagedBackup):
		return Verdict{Damage: []*Damage{{File: name, Fault: "is damaged or cut short"}}}, nil
	}
	return c.verdict(), err
}

// census counts the keys of a copy.
type census struct {
	Verdict
	counters counters
}

func (c *census) count(key, value []byte) error {
	switch {
	case bytes.Equal(key, formatKey):
		c.Format, _ = strconv.Atoi(string(value)) // checkFormat knows the numbers
		return checkFormat(string(value), head{})
	case bytes.Equal(key, ledgerKey):
		return Decode(value, c.Billing.fields)
	case bytes.Equal(key, countersKey):
		return Decode(value, c.counters.fields)
	case key[0] == billingPrefix && len(key) == 9:
		return readSegment(key, value, c.countRecord)
	case key[0] == callPrefix:
		c.Calls++
	case key[0] == recordPrefix:
		c.Records++
	case key[0] == generationPrefix:
		c.Generations++
	}
	return nil
}

func (c *census) countRecord(*BillingRecord) error {
	c.BillingRecords++
	return nil
}

func (c *census) verdict() Verdict {
	c.Damage = []*Damage{}
	c.Billing.Next = c.counters.billed + 1
	if c.Billing.First == 0 { // format 1 has no ledger
		c.Billing.First = c.Billing.Next - c.BillingRecords
	}
	return c.Verdict
}
