package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cordboard/cordboard/store/internal/change"
	"github.com/cordboard/cordboard/store/internal/database"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, folder string) *Store {
	t.Helper()
	s, err := Open(folder)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func reopen(t *testing.T, s *Store) *Store {
	t.Helper()
	must(t, s.Close())
	return open(t, s.folder)
}

// ending is a batch that bills the calls from first to last. Each is released in the second of its number.
func ending(first, last uint64) *Batch {
	b := &Batch{Number: last, LastCallID: last}
	for id := first; id <= last; id++ {
		b.Calls = append(b.Calls, CallChange{ID: id, Bills: 1})
		b.Billing = append(b.Billing, BillingRecord{CallID: id, Called: "0222", OLI: -1, Released: Timestamp(id * 1000)})
	}
	return b
}

func billed(t *testing.T, s *Store, from uint64) (sequences []uint64) {
	t.Helper()
	must(t, s.Billing(from, func(r *BillingRecord) error {
		if r.Sequence != r.CallID || r.Called != "0222" || r.OLI != -1 {
			t.Errorf("record %+v", r)
		}
		sequences = append(sequences, r.Sequence)
		return nil
	}))
	return sequences
}

func TestCommitsSurviveReopening(t *testing.T) {
	s, page := open(t, t.TempDir()), Page{PointCode: 0xf51002, FirstCIC: 128, Flags: [PageSize]byte{5: 1}}
	must(t, s.Commit(&Batch{Calls: []CallChange{{ID: 1, State: []byte("a")}, {ID: 9, State: []byte("b")}}, Pages: []Page{page}}))
	must(t, s.MarkSent(1))
	must(t, s.Commit(ending(1, 2)))
	s = reopen(t, s)
	state, err := s.Load()
	want := State{LastBatch: 2, SentBatch: 1, LastCallID: 2, Calls: []CallChange{{ID: 9, State: []byte("b")}}, Pages: []Page{page}}
	if err != nil || !reflect.DeepEqual(state, want) {
		t.Errorf("loaded %+v, %v", state, err)
	}
	must(t, s.Commit(ending(3, 4)))
	for from, want := range map[uint64][]uint64{0: {1, 2, 3, 4}, 2: {2, 3, 4}, 4: {4}, 5: nil} {
		if got := billed(t, s, from); !slices.Equal(got, want) {
			t.Errorf("from %d: %v", from, got)
		}
	}
}

func TestALargeBatchIsAppliedOnce(t *testing.T) {
	s, b := open(t, t.TempDir()), ending(1, 50_000)
	must(t, s.Commit(b))
	must(t, s.Commit(b))
	if got := billed(t, reopen(t, s), 0); len(got) != 50_000 {
		t.Errorf("%d records", len(got))
	}
}

func TestRetentionKeepsTheSequence(t *testing.T) {
	s := open(t, t.TempDir())
	must(t, s.Commit(ending(1, 2)))
	must(t, s.Commit(ending(3, 4)))
	must(t, s.ExpireBilling(time.Unix(4, 0)))
	if got := billed(t, s, 0); !slices.Equal(got, []uint64{3, 4}) {
		t.Errorf("kept %v", got)
	}
	must(t, s.ExpireBilling(time.Unix(99, 0)))
	s = reopen(t, s)
	must(t, s.Commit(ending(5, 5)))
	if got := billed(t, s, 0); !slices.Equal(got, []uint64{5}) {
		t.Errorf("kept %v", got)
	}
}

func TestGenerationsShareFilesAndArePruned(t *testing.T) {
	s, large := open(t, t.TempDir()), strings.Repeat("6193300142,6197770000\n", 200_000)
	for i := range 4 {
		_, err := s.AddGeneration(Generation{Hash: fmt.Sprint("h", i)}, Pack(map[string]string{"big.csv": large, "p.cord": fmt.Sprint(i), "empty.cord": ""}))
		must(t, err)
	}
	must(t, s.PruneGenerations(2, []uint64{1}))
	all, err := s.Generations()
	must(t, err)
	var kept []string
	for _, g := range all {
		source, err := s.Source(g)
		must(t, err)
		kept = append(kept, fmt.Sprint(g.Number, source["p.cord"], source["big.csv"] == large))
	}
	chunks := 0 // those of the large file, once, and one for each small file that is kept
	must(t, s.read(func(v view) error {
		return v.Scan(database.Prefix(filePrefix), func(_, _ []byte) error { chunks++; return nil })
	}))
	if active, _ := s.Active(); !slices.Equal(kept, []string{"10true", "32true", "43true"}) || chunks != len(large)/chunkSize+1+3 || active != (Active{4, "h3"}) {
		t.Errorf("kept %q in %d chunks, with %+v active", kept, chunks, active)
	}
}

func TestBackupIsRestoredWholeOrNotAtAll(t *testing.T) {
	s, folder := open(t, t.TempDir()), t.TempDir()
	must(t, s.Commit(ending(1, 3000)))
	var backup bytes.Buffer
	must(t, s.Backup(&backup, true))
	for _, bad := range [][]byte{[]byte("text"), backup.Bytes()[:backup.Len()/2], backup.Bytes()[:backup.Len()-2]} {
		if err := Restore(folder, bytes.NewReader(bad)); err == nil || Exists(folder) {
			t.Fatalf("a bad backup gave %v", err)
		}
	}
	must(t, Restore(folder, bytes.NewReader(backup.Bytes())))
	if Restore(folder, &backup) == nil {
		t.Error("a store was overwritten")
	}
	restored := open(t, folder)
	if state, _ := restored.Load(); len(billed(t, restored, 0)) != 3000 || state.SnapshotAt.IsZero() {
		t.Errorf("restored %+v", state)
	}
}

func TestOpenRefusals(t *testing.T) {
	s := open(t, t.TempDir())
	if _, err := Open(s.folder); !errors.Is(err, ErrLocked) || !InUse(s.folder) {
		t.Errorf("a second open gave %v", err)
	}
	var later change.List
	later.Set(formatKey, []byte("99"))
	must(t, s.write(later))
	must(t, s.Close())
	if _, err := Open(s.folder); err == nil || !strings.Contains(err.Error(), `format "99"`) || InUse(s.folder) {
		t.Errorf("a later format gave %v", err)
	}
}

func TestOpenAfterAKillWhileALogWasMade(t *testing.T) {
	s := open(t, t.TempDir())
	must(t, s.Commit(ending(1, 1)))
	must(t, s.Close())
	must(t, os.WriteFile(filepath.Join(s.folder, databaseFolder, "00009.mem"), nil, 0o600))
	if got := billed(t, open(t, s.folder), 0); len(got) != 1 {
		t.Errorf("kept %v", got)
	}
}

func FuzzReadSegment(f *testing.F) {
	f.Add(appendRecord(nil, &Fields{}, &BillingRecord{Called: "1"}))
	f.Fuzz(func(t *testing.T, segment []byte) {
		_ = readSegment(key(billingPrefix, 1), segment, func(r *BillingRecord) error {
			return readSegment(key(billingPrefix, r.Sequence), appendRecord(nil, &Fields{}, r), func(again *BillingRecord) error {
				if *again != *r {
					t.Errorf("%+v became %+v", r, again)
				}
				return nil
			})
		})
	})
}

func TestPackedDigitsComeBackAsTheyWere(t *testing.T) {
	for _, want := range []string{"", "0", "0222", "999999999999999999", "9999999999999999999", "619B", "-1"} {
		got := ""
		err := Decode(new(Fields).Encode(nil, func(f *Fields) { Digits(f, &want) }), func(f *Fields) { Digits(f, &got) })
		if got != want || err != nil {
			t.Errorf("%q became %q: %v", want, got, err)
		}
	}
}
