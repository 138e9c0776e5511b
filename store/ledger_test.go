package store

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestTheLedgerSaysWhatAnExportWillNotGet(t *testing.T) {
	ledger := Ledger{First: 21, Next: 61, Gaps: []Gap{{First: 30, Last: 32}, {First: 41, Last: 49, Skipped: true}}}
	const expired, lost, skipped, past = "deleted billing records 11 to 20", "taken billing records 30 to 32", "no billing records 41 to 49", "62 is past the end"
	for from, want := range map[uint64][]string{0: {lost, skipped}, 11: {expired, lost, skipped}, 21: {lost, skipped}, 33: {skipped}, 50: nil, 61: nil, 62: {past}} {
		if got := ledger.Warnings(from); !slices.EqualFunc(got, want, strings.Contains) {
			t.Errorf("from %d: %q", from, got)
		}
	}
}

func TestARestoreWarnsOfSequenceNumbersOrSkipsThem(t *testing.T) {
	s := open(t, t.TempDir())
	must(t, s.Commit(ending(1, 10)))
	var backup bytes.Buffer
	must(t, s.Backup(&backup, false))
	restore := func(next uint64) (*Store, error) {
		folder := t.TempDir()
		if _, err := RestoreAt(folder, bytes.NewReader(backup.Bytes()), next); err != nil {
			return nil, err
		}
		return open(t, folder), nil
	}
	plain, err := restore(0)
	must(t, err)
	if got := plain.Ledger().Warnings(11); len(got) != 1 || !strings.Contains(got[0], "from 11 on may be given out twice") {
		t.Errorf("%q", got)
	}
	var again bytes.Buffer
	must(t, plain.Backup(&again, false))
	if ledger, err := RestoreAt(t.TempDir(), &again, 500); err != nil || ledger.RepeatsFrom != 0 {
		t.Errorf("skipping the doubtful numbers gave %+v, %v", ledger, err)
	}
	must(t, plain.Commit(ending(11, 30)))
	if got := reopen(t, plain).Ledger().Warnings(21); len(got) != 1 {
		t.Errorf("a collector that had up to 20 from the original is told %q", got)
	}
	if _, err := restore(10); err == nil {
		t.Error("a used number was taken")
	}
	skipping, err := restore(500)
	must(t, err)
	must(t, skipping.Commit(ending(500, 501)))
	if got := billed(t, reopen(t, skipping), 9); !slices.Equal(got, []uint64{9, 10, 500, 501}) {
		t.Errorf("%v", got)
	}
}

func TestRetentionFreesTheDiskWithoutAnyOtherWrite(t *testing.T) {
	const records = 300_000
	s := open(t, t.TempDir())
	for first := uint64(1); first < records; first += 10_000 {
		must(t, s.Commit(ending(first, first+9999)))
	}
	s = reopen(t, s)
	size := func() int64 {
		must(t, s.read(func(view) error { return nil }))
		return s.db.Size()
	}
	before := size()
	must(t, s.ExpireBilling(time.Unix(records-999, 0)))
	kept := billed(t, s, 0)
	if after := size(); after > before/20 || len(kept) < 1000 || len(kept) > 1000+segmentRecords || s.Ledger().First != kept[0] {
		t.Errorf("%d of %d octets are left, with %d records", after, before, len(kept))
	}
	must(t, s.Close())
	if verdict, err := VerifyFolder(s.folder); err != nil || len(verdict.Damage) > 0 || int(verdict.BillingRecords) != len(kept) {
		t.Errorf("%+v, %v", verdict, err)
	}
}
