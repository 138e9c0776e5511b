package journal

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/cordboard/cordboard/store/internal/disk"
)

// Contents is what a journal's folder holds.
type Contents struct {
	// Entries are the sound ones, in order. There may be gaps among those that the database has already.
	Entries []Entry

	folder     string
	files      []*file
	unreadable *disk.Damage
}

// Read changes nothing. Whether a fault matters depends on which entries are needed, so Between reports it.
func Read(folder string, identity uint64) *Contents {
	c := &Contents{folder: folder}
	names, _ := os.ReadDir(folder) // without a folder there are no entries
	for _, name := range names {
		number, ours := fileNumber(name.Name())
		if !ours {
			continue
		}
		f := &file{number: number}
		octets, _, err := disk.ReadUsed(filepath.Join(folder, name.Name()))
		if err != nil {
			c.unreadable = disk.Unreadable(filepath.Join(folder, name.Name()), err)
		}
		for _, entry := range soundEntries(octets, identity) {
			f.newest = max(f.newest, entry.Number)
			c.Entries = append(c.Entries, entry)
		}
		c.files = append(c.files, f)
	}
	slices.SortStableFunc(c.Entries, func(a, b Entry) int { return cmp.Compare(a.Number, b.Number) })
	return c
}

// After returns the sound entries with a higher number.
func (c *Contents) After(number uint64) []Entry {
	first := slices.IndexFunc(c.Entries, func(e Entry) bool { return e.Number > number })
	if first < 0 {
		return nil
	}
	return c.Entries[first:]
}

// Between returns the entries after the one that the database has applied. They must have no gap, and must
// reach the one that was last acknowledged, which went to the file of the given number.
func (c *Contents) Between(applied, acknowledged uint64, lastFile int) ([]Entry, *disk.Damage) {
	entries := c.After(applied)
	next := applied + 1
	for _, entry := range entries {
		if entry.Number != next {
			return nil, c.lacks(next, entry.Number-1, lastFile)
		}
		next++
	}
	if next <= acknowledged {
		return nil, c.lacks(next, acknowledged, lastFile)
	}
	return entries, nil
}

func (c *Contents) lacks(first, last uint64, lastFile int) *disk.Damage {
	if c.unreadable != nil {
		return c.unreadable
	}
	// Entries go to one file until it is full, so the lost ones were in the file of the entry before them or after.
	suspect := filePath(c.folder, lastFile)
	lost := fmt.Sprintf("commits %d to %d, which were acknowledged", first, last)
	if !disk.Exists(suspect) {
		return &disk.Damage{File: suspect, Fault: "is missing, with " + lost}
	}
	fault := "has lost " + lost
	for _, f := range c.files {
		if f.number != lastFile && f.newest+1 >= first {
			fault += "; or else " + filePath(c.folder, f.number) + " has"
		}
	}
	return &disk.Damage{File: suspect, Fault: fault}
}
