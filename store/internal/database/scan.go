package database

import (
	"bytes"
	"cmp"
	"errors"
	"os"
	"slices"
	"sort"

	"github.com/cordboard/cordboard/store/internal/disk"
)

// ErrStop ends a scan without an error.
var ErrStop = errors.New("stop scanning")

// Get returns nil for a key that is not there.
func (s *Snapshot) Get(key []byte) (value []byte, err error) {
	err = s.Scan(Only(key), func(_, found []byte) error {
		value = found
		return nil
	})
	return value, err
}

// Scan visits the keys of a range in order, until visit fails or returns ErrStop. Keys and values may be
// kept, but not changed. Damage is a *disk.Damage, and nothing that follows it is visited.
func (s *Snapshot) Scan(keys Range, visit func(key, value []byte) error) error {
	if len(s.Faults) > 0 && !s.salvaging {
		return s.Faults[0]
	}
	m := s.newMerger(keys)
	defer m.close()
	var previous []byte
	for {
		e, more, damage := m.next()
		if damage != nil {
			return damage
		}
		if !more {
			return nil
		}
		superseded := bytes.Equal(e.key, previous)
		previous = e.key
		if superseded || e.flags&deletedFlag != 0 {
			continue
		}
		if e.flags&pointerFlag != 0 {
			e.value, damage = readLargeValue(s.folder, e.value)
		}
		if damage != nil && s.salvaging {
			continue
		}
		if damage != nil {
			return damage
		}
		err := visit(e.key, e.value)
		if errors.Is(err, ErrStop) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// inOrder sorts by key, and a key's newest version first.
func inOrder(a, b entry) int {
	return cmp.Or(bytes.Compare(a.key, b.key), cmp.Compare(b.version, a.version))
}

// cursor walks one sorted source of entries.
type cursor struct {
	entries []entry
	// reader is nil for entries in memory. Otherwise block is the next to read.
	reader *tableReader
	block  int
}

// merger gives the entries of all sources in order. It opens a table only when it reaches the table's keys.
type merger struct {
	keys      Range
	salvaging bool
	waiting   []*table
	open      []*cursor // in the order of their next entries
	advance   bool      // the top cursor's entry has been given out
}

func (s *Snapshot) newMerger(keys Range) *merger {
	m := &merger{keys: keys, salvaging: s.salvaging}
	for _, t := range s.tables {
		if t.span.Overlaps(keys) {
			m.waiting = append(m.waiting, t)
		}
	}
	slices.SortFunc(m.waiting, func(a, b *table) int { return bytes.Compare(a.span.From, b.span.From) })
	if recent := m.wanted(s.recent); len(recent) > 0 {
		slices.SortFunc(recent, inOrder)
		m.open = []*cursor{{entries: recent}}
	}
	return m
}

func (m *merger) wanted(entries []entry) []entry {
	var wanted []entry
	for _, e := range entries {
		if m.keys.Has(e.key) {
			wanted = append(wanted, e)
		}
	}
	return wanted
}

func (m *merger) next() (e entry, more bool, damage *disk.Damage) {
	if m.advance {
		top := m.open[0]
		m.open = slices.Delete(m.open, 0, 1)
		top.entries = top.entries[1:]
		if damage := m.refill(top); damage != nil {
			return entry{}, false, damage
		}
	}
	for m.reachesNextTable() {
		t := m.waiting[0]
		m.waiting = m.waiting[1:]
		if damage := m.openTable(t); damage != nil {
			return entry{}, false, damage
		}
	}
	if len(m.open) == 0 {
		return entry{}, false, nil
	}
	m.advance = true
	return m.open[0].entries[0], true, nil
}

func (m *merger) reachesNextTable() bool {
	if len(m.waiting) == 0 {
		return false
	}
	return len(m.open) == 0 || bytes.Compare(m.waiting[0].span.From, m.open[0].entries[0].key) <= 0
}

func (m *merger) openTable(t *table) *disk.Damage {
	reader, damage := t.open()
	if damage != nil && m.salvaging {
		octets, _ := os.ReadFile(t.path) // whatever could be read is carved
		return m.refill(&cursor{entries: m.wanted(carve(octets))})
	}
	if damage != nil {
		return damage
	}
	reached := sort.Search(len(reader.places), func(i int) bool { return bytes.Compare(reader.places[i].first, m.keys.From) >= 0 })
	return m.refill(&cursor{reader: reader, block: max(reached-1, 0)})
}

// refill reads until the cursor has an entry, and then puts it among the open ones. Otherwise it closes it.
func (m *merger) refill(c *cursor) *disk.Damage {
	for len(c.entries) == 0 && m.hasBlocks(c) {
		entries, damage := c.reader.block(c.block)
		if damage != nil && !m.salvaging {
			c.close()
			return damage
		}
		c.entries = slices.DeleteFunc(entries, func(e entry) bool { return !m.keys.Has(e.key) })
		c.block++
	}
	if len(c.entries) == 0 {
		c.close()
		return nil
	}
	at, _ := slices.BinarySearchFunc(m.open, c, func(a, b *cursor) int { return inOrder(a.entries[0], b.entries[0]) })
	m.open = slices.Insert(m.open, at, c)
	return nil
}

func (m *merger) hasBlocks(c *cursor) bool {
	return c.reader != nil && c.block < len(c.reader.places) && m.keys.endsAfter(c.reader.places[c.block].first)
}

func (c *cursor) close() {
	if c.reader != nil {
		c.reader.close()
	}
}

func (m *merger) close() {
	for _, c := range m.open {
		c.close()
	}
}
