package database

import (
	"bytes"

	"github.com/cordboard/cordboard/store/internal/change"
)

// Badger's own compactors are off. They would copy damage into a new table or drop what follows it, and would
// not look at the disk's free space. There are two levels: new tables, which overlap, and merged ones.

const (
	mergedLevel = 1
	// mostNewTables is when a merge is due, however small they are.
	mostNewTables = 16
)

// merge is the tables that a compaction would read.
type merge struct {
	tables        []*table
	newTables     int
	size, newSize int64
}

func (s *Snapshot) nextMerge() merge {
	var m merge
	var span Range
	for _, t := range s.tables {
		if s.levels[t.path] == mergedLevel {
			continue
		}
		if m.newTables == 0 || bytes.Compare(t.span.From, span.From) < 0 {
			span.From = t.span.From
		}
		if bytes.Compare(t.span.To, span.To) > 0 {
			span.To = t.span.To
		}
		m.newTables++
		m.newSize += t.size
	}
	for _, t := range s.tables {
		if m.newTables > 0 && t.span.Overlaps(span) {
			m.tables = append(m.tables, t)
			m.size += t.size
		}
	}
	return m
}

// due keeps what is written again to about twice what is new.
func (m merge) due() bool {
	return m.newTables >= 2 && m.newSize >= m.size/3 || m.newTables >= mostNewTables && m.newSize >= m.size/30
}

func (s *Snapshot) verifyTables(tables []*table) error {
	if len(s.Faults) > 0 {
		return s.Faults[0]
	}
	for _, t := range tables {
		if losses := s.lossesOf(t); len(losses) > 0 {
			return losses[0].Damage
		}
	}
	return nil
}

// Compact merges the tables if that is due, no snapshot is in use, and the copies fit in the room given.
// It is cheap to call after every Apply.
func (d *Database) Compact(room int64) error {
	if d.unweighed < memoryTableSize/2 || d.readers.Load() > 0 {
		return nil
	}
	d.unweighed = 0
	s := d.look()
	m := s.nextMerge()
	if !m.due() || m.size > room {
		return nil
	}
	if err := s.verifyTables(m.tables); err != nil {
		return err
	}
	return d.ask(request{verb: mergeVerb})
}

// Size is that of the tables when they were last looked at.
func (d *Database) Size() (size int64) {
	for _, t := range d.tables {
		size += t.size
	}
	return size
}

// DropBelow removes the keys that have the same first octet as the given one and sort before it, and frees their
// disk at once. All must be as long as that one. It does nothing while a snapshot is in use.
func (d *Database) DropBelow(key []byte) (dropped bool, err error) {
	if d.readers.Load() > 0 {
		return false, nil
	}
	s := d.look()
	// The log becomes a table, and all new tables are merged with whatever follows their first key.
	unmerged := Range{From: markKey}
	extend := func(key []byte) {
		if bytes.Compare(key, unmerged.From) < 0 {
			unmerged.From = key
		}
	}
	for _, e := range s.recent {
		extend(e.key)
	}
	for _, t := range s.nextMerge().tables {
		extend(t.span.From)
	}
	var rewritten []*table
	for _, t := range s.tables {
		if t.span.Has(key) || t.span.Overlaps(unmerged) {
			rewritten = append(rewritten, t)
		}
	}
	if err := s.verifyTables(rewritten); err != nil {
		return false, err
	}
	// Deleting the keys one by one would make a merge rewrite every table between them and the newest.
	var prefixes change.List
	for at := 1; at < len(key); at++ {
		for octet := range key[at] {
			prefixes.Delete(append(key[:at:at], octet))
		}
	}
	err = d.ask(request{verb: dropVerb, changes: prefixes})
	return err == nil, err
}
