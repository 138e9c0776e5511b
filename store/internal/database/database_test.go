package database

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/dgraph-io/badger/v4"

	"github.com/cordboard/cordboard/store/internal/change"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func scanned(t *testing.T, d *Database, keys Range) map[string]string {
	t.Helper()
	s, got := d.Snapshot(), map[string]string{}
	defer s.Release()
	var previous []byte
	must(t, s.Scan(keys, func(key, value []byte) error {
		if bytes.Compare(previous, key) >= 0 {
			t.Errorf("%q follows %q", key, previous)
		}
		previous, got[string(key)] = key, string(value)
		return nil
	}))
	delete(got, string(markKey))
	return got
}

// The files are read by our own code, so it is held against a plain map and against Badger's own reading.
func TestScansAgreeWithAMapAndWithBadger(t *testing.T) {
	folder, random, model := t.TempDir(), rand.New(rand.NewPCG(1, 2)), map[string]string{}
	d := New(folder, 0, slog.New(slog.DiscardHandler))
	defer d.Abandon()
	draw := func() []byte { return fmt.Appendf(nil, "%c%04d", "bcr"[random.IntN(3)], random.IntN(3000)) }
	for round := range uint64(24) {
		var changes change.List
		for i := range 2000 {
			key, value := draw(), bytes.Repeat([]byte{byte(i)}, random.IntN(4)*random.IntN(500))
			if i == 0 && round%8 == 0 {
				value = bytes.Repeat([]byte("large"), 200_000) // which goes to a value log
			}
			changes.Set(key, value)
			model[string(key)] = string(value)
		}
		maps.DeleteFunc(model, func(_, value string) bool { return value == "" })
		must(t, d.Apply(changes, round+1))
		must(t, d.Compact(1<<30))
		switch round % 8 {
		case 3:
			must(t, d.writer.process.Kill())
			if d.Apply(nil, round+1) == nil {
				t.Fatal("a dead writer answered")
			}
		case 5:
			must(t, d.Stop())
		}
		keys := Range{draw(), draw()}
		want := maps.Clone(model)
		maps.DeleteFunc(want, func(key, _ string) bool { return !keys.Has([]byte(key)) })
		if !maps.Equal(scanned(t, d, keys), want) || !maps.Equal(scanned(t, d, Range{}), model) {
			t.Fatalf("round %d differs", round)
		}
	}
	must(t, d.Stop())
	if s := d.Snapshot(); len(s.Verify(Range{}, 1<<30)) > 0 || s.nextMerge().newTables == len(s.tables) {
		t.Errorf("no table was merged, or %v", s.Faults)
	}
	db, err := badger.Open(badgerOptions(folder).WithLogger(nil))
	must(t, err)
	defer db.Close()
	byBadger := map[string]string{}
	must(t, db.View(func(txn *badger.Txn) error {
		it := txn.NewIterator(badger.DefaultIteratorOptions)
		defer it.Close()
		for it.Rewind(); it.Valid(); it.Next() {
			value, err := it.Item().ValueCopy(nil)
			must(t, err)
			byBadger[string(it.Item().Key())] = string(value)
		}
		return nil
	}))
	delete(byBadger, string(markKey))
	if !maps.Equal(byBadger, model) {
		t.Error("Badger reads something else")
	}
}

func TestACutTableGivesUpItsWholeBlocks(t *testing.T) {
	d := New(t.TempDir(), 0, slog.New(slog.DiscardHandler))
	var changes change.List
	for i := range 1000 {
		changes.Set(fmt.Appendf(nil, "b%04d", i), make([]byte, 100))
	}
	must(t, d.Apply(changes, 1))
	must(t, d.Stop())
	table := d.Snapshot().tables[0]
	must(t, os.Truncate(table.path, table.size/2))
	s, count := d.Snapshot(), 0
	lost := s.Salvage()
	must(t, s.Scan(Range{}, func(key, _ []byte) error {
		if string(key) != fmt.Sprintf("b%04d", count) {
			t.Fatalf("%s came as number %d", key, count)
		}
		count++
		return nil
	}))
	if count < 460 || count > 520 || len(lost) != 1 || lost[0].Has([]byte("b0400")) || !lost[0].Has(fmt.Appendf(nil, "b%04d", count)) {
		t.Errorf("%d entries, and %q is lost", count, lost)
	}
}

func FuzzDamagedFiles(f *testing.F) {
	f.Add([]byte("\x00\x00\x00\x00\x00\x00\x00\x00twelve octet\x40\x00\x09\x01\x00k12345678v1234"))
	f.Fuzz(func(t *testing.T, octets []byte) {
		l := readLog("log", int64(len(octets)), octets)
		if len(l.stranded) > 0 && !l.torn {
			t.Error("entries are stranded in a whole log")
		}
		carve(octets)
	})
}

func TestAFullDiskEndsOnlyTheWriter(t *testing.T) {
	disk := t.TempDir()
	if err := syscall.Mount("tmpfs", disk, "tmpfs", 0, "size=24m"); err != nil {
		if strings.Contains(os.Getenv("CORDBOARD_REQUIRE"), "tmpfs") {
			t.Fatal(err)
		}
		t.Skip("a small disk cannot be mounted: ", err)
	}
	t.Cleanup(func() { must(t, syscall.Unmount(disk, syscall.MNT_DETACH)) })
	d, model := New(disk+"/badger", 0, slog.New(slog.DiscardHandler)), map[string]string{}
	defer d.Abandon()
	mark := uint64(0)
	// Each amount of free disk meets another write: a log's header, a log, a new table, a merged one.
	for _, free := range []int{0, 8 << 10, 1 << 20, 5 << 20, 9 << 20} {
		filler, err := os.Create(disk + "/filler")
		must(t, err)
		size, _ := filler.Write(make([]byte, 24<<20))
		must(t, errors.Join(filler.Truncate(int64(size-free)), filler.Close()))
		var changes change.List
		for err == nil {
			mark++
			changes = nil
			for i := range 500 {
				key, value := fmt.Sprintf("c%05d", (int(mark)*500+i)%6000), strings.Repeat(fmt.Sprintf("%4d", mark), 250)
				changes.Set([]byte(key), []byte(value))
				model[key] = value
			}
			err = cmp.Or(d.Apply(changes, mark), d.Compact(1<<30))
			if mark > 500 {
				t.Fatalf("%d free octets were never used up", free)
			}
		}
		must(t, os.Remove(filler.Name()))
		must(t, d.Apply(changes, mark))
		if !maps.Equal(scanned(t, d, Range{}), model) {
			t.Fatalf("with %d octets free, something was lost at: %v", free, err)
		}
		must(t, d.Stop())
	}
}
