package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
)

// contents is all that a store holds, a line for each thing.
type contents map[string]string

// pin is planted in every call and record.
const pin = "PIN-8642-PIN"

var samplePolicy = map[string]string{"office.cord": "office A { point_code 1-1-1 }"}

// workload makes batches, and keeps its own account of what a store must then hold.
type workload struct {
	random *rand.Rand
	want   contents
	batch  uint64
	billed uint64
}

func newWorkload() *workload {
	return &workload{random: rand.New(rand.NewPCG(15, 1)), want: contents{}}
}

// next begins a call, ends the one from five batches before, and changes a record and a page.
func (w *workload) next() *Batch {
	w.batch++
	b := &Batch{Number: w.batch, LastCallID: w.batch}
	if w.batch > 5 {
		ended, called := w.batch-5, fmt.Sprint(6190000000+w.random.IntN(1e7))
		b.Calls = append(b.Calls, CallChange{ID: ended, Bills: 1})
		b.Billing = append(b.Billing, BillingRecord{CallID: ended, Called: called, InTrunk: strings.Repeat("T", 60)})
		w.billed++
		delete(w.want, fmt.Sprint("call ", ended))
		w.want[fmt.Sprint("bill ", w.billed)] = fmt.Sprint(ended, " ", called)
	}
	state := fmt.Sprint(pin, w.random.Int())
	b.Calls = append(b.Calls, CallChange{ID: w.batch, State: []byte(state)})
	w.want[fmt.Sprint("call ", w.batch)] = state

	name := fmt.Sprint(w.random.IntN(20))
	b.Records = append(b.Records, Record{Kind: DataRecord, Key: name, State: []byte(state)})
	w.want["record "+name] = state

	page := Page{PointCode: 1, FirstCIC: uint16(w.random.IntN(3) * PageSize), Flags: [PageSize]byte{byte(w.batch)}}
	b.Pages = append(b.Pages, page)
	w.want[fmt.Sprint("page ", page.FirstCIC)] = fmt.Sprint(page.Flags[0])
	return b
}

func (w *workload) commit(t *testing.T, s *Store, batches int) {
	t.Helper()
	for range batches {
		must(t, s.Commit(w.next()))
		must(t, s.MarkSent(w.batch))
	}
}

func sampleNumbers() (changes []NumberChange) {
	for office := range uint64(12) {
		for line := range uint64(200) {
			changes = append(changes, NumberChange{Number: 6192000000 + office*10000 + line, LRN: 8585550100 + office})
		}
	}
	return changes
}

func (w *workload) expectNumbersAndPolicy() {
	for _, c := range sampleNumbers() {
		w.want[fmt.Sprint("number ", c.Number)] = fmt.Sprint(c.LRN)
	}
	w.want["generation 1"] = fmt.Sprint(samplePolicy)
}

func contentsOf(s *Store) (contents, error) {
	got := contents{}
	state, err := s.Load()
	for _, c := range state.Calls {
		got[fmt.Sprint("call ", c.ID)] = string(c.State)
	}
	for _, r := range state.Records {
		got["record "+r.Key] = string(r.State)
	}
	for _, p := range state.Pages {
		got[fmt.Sprint("page ", p.FirstCIC)] = fmt.Sprint(p.Flags[0])
	}
	billingErr := s.Billing(0, func(r *BillingRecord) error {
		got[fmt.Sprint("bill ", r.Sequence)] = fmt.Sprint(r.CallID, " ", r.Called)
		return nil
	})
	generations, generationsErr := s.Generations()
	for _, g := range generations {
		source, sourceErr := s.Source(g)
		got[fmt.Sprint("generation ", g.Number)] = fmt.Sprint(source)
		err = errors.Join(err, sourceErr)
	}
	numbers, numbersErr := s.Numbers()
	for _, c := range sampleNumbers() {
		if lrn, _ := numbers.Find(c.Number); lrn != 0 {
			got[fmt.Sprint("number ", c.Number)] = fmt.Sprint(lrn)
		}
	}
	return got, errors.Join(err, billingErr, generationsErr, numbersErr)
}

func readFolder(folder string, options Options) (contents, error) {
	s, err := OpenWith(folder, options)
	if err != nil {
		return nil, err
	}
	got, err := contentsOf(s)
	return got, errors.Join(err, s.Close())
}

// differences lists the things that are not the same in both.
func differences(got, want contents) (names []string) {
	both := maps.Clone(want)
	maps.Copy(both, got)
	for name := range both {
		if got[name] != want[name] {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func wantContents(t *testing.T, folder string, options Options, want contents) {
	t.Helper()
	got, err := readFolder(folder, options)
	if wrong := differences(got, want); err != nil || len(wrong) > 0 {
		t.Fatalf("%.200s differ: %v", fmt.Sprint(wrong), err)
	}
}

// image is the files of a folder, without the zeros at their ends.
type image map[string]imageFile

type imageFile struct {
	used []byte
	size int64
}

func imageOf(t *testing.T, folder string) image {
	t.Helper()
	files := image{}
	must(t, fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || name == lockFile {
			return err
		}
		file, err := os.Open(filepath.Join(folder, name))
		if err != nil {
			return err
		}
		defer file.Close()
		info, _ := entry.Info()
		// No file of these tests uses more, though Badger's are longer.
		octets := make([]byte, min(info.Size(), 256<<10))
		_, err = file.ReadAt(octets, 0)
		files[name] = imageFile{bytes.TrimRight(octets, "\x00"), info.Size()}
		return err
	}))
	return files
}

func (im image) write(t *testing.T) (folder string) {
	t.Helper()
	folder = t.TempDir()
	for name, file := range im {
		path := filepath.Join(folder, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, file.used, 0o600))
		must(t, os.Truncate(path, file.size))
	}
	return folder
}

func (im image) digest() [sha256.Size]byte {
	hash := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(im)) {
		fmt.Fprintln(hash, name, im[name].size)
		hash.Write(im[name].used)
	}
	return [sha256.Size]byte(hash.Sum(nil))
}

func (im image) holdsPIN() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(im)), func(f imageFile) bool { return bytes.Contains(f.used, []byte(pin)) })
}

// sample is a data folder, and what it holds.
type sample struct {
	files image
	want  contents
}

// secondFormat returns a folder as a kill leaves it, with commits in a table, in Badger's log and only in the
// journal, and the same folder once it is closed.
func secondFormat(t *testing.T) (killed, closed sample) {
	t.Helper()
	s, w := open(t, t.TempDir()), newWorkload()
	_, err := s.AddGeneration(Generation{}, Pack(samplePolicy))
	must(t, err)
	_, err = loadNumbers(s, false, nil, sampleNumbers()...)
	must(t, err)
	w.expectNumbersAndPolicy()
	w.commit(t, s, 150)
	s = reopen(t, s)
	for range 4 {
		w.commit(t, s, 10)
		must(t, s.catchUp())
	}
	s.applying.Lock()
	w.commit(t, s, 10)
	s.writing.Lock()
	killed = sample{imageOf(t, s.folder), w.want}
	s.writing.Unlock()
	s.applying.Unlock()
	must(t, s.Close())
	return killed, sample{imageOf(t, s.folder), w.want}
}

// firstFormatSamples writes folders with Badger itself, with the keys and options of the release that had format 1.
func firstFormatSamples(t *testing.T) (killed, closed sample) {
	t.Helper()
	folder, w := t.TempDir(), newWorkload()
	openBadger := func(name string) *badger.DB {
		db, err := badger.Open(badger.DefaultOptions(filepath.Join(folder, name)).WithLogger(nil).WithMemTableSize(8 << 20).
			WithValueThreshold(1 << 20).WithValueLogFileSize(2 << 20).WithCompression(options.None).WithBlockCacheSize(0))
		must(t, err)
		return db
	}
	set := func(db *badger.DB, values map[string][]byte) {
		must(t, db.Update(func(txn *badger.Txn) (err error) {
			for key, value := range values {
				if len(value) == 0 {
					err = errors.Join(err, txn.Delete([]byte(key)))
				} else {
					err = errors.Join(err, txn.Set([]byte(key), value))
				}
			}
			return err
		}))
	}
	commit := func(db *badger.DB, batches int) {
		for range batches {
			b := w.next()
			next := counters{b.Number, b.LastCallID, w.billed}
			values := map[string][]byte{
				"m/counters":            new(Fields).Encode(nil, next.fields),
				"rd" + b.Records[0].Key: b.Records[0].State,
				string(key('d', 1<<16|uint64(b.Pages[0].FirstCIC))): b.Pages[0].Flags[:],
			}
			for _, c := range b.Calls {
				values[string(key('c', c.ID))] = c.State
			}
			for i := range b.Billing {
				values[string(key('b', w.billed))] = appendRecord(nil, &Fields{}, &b.Billing[i])
			}
			set(db, values)
		}
		must(t, os.WriteFile(filepath.Join(folder, "sent"), binary.BigEndian.AppendUint64(nil, w.batch), 0o600))
	}

	db, packed := openBadger("badger"), Pack(samplePolicy)
	hash := packed.hashes["office.cord"]
	set(db, map[string][]byte{"m/format": []byte("1")})
	set(db, map[string][]byte{
		string(chunkKey(hash, 0)): packed.chunks[hash][0], "m/active": []byte(`{"generation":1}`),
		string(key('p', 1)): fmt.Appendf(nil, `{"number":1,"files":{"office.cord":%q}}`, hash),
	})
	numbers, blocks := openBadger("badger/numbers"), map[string][]byte{"o/versions": {0, 2}}
	for i, c := range sampleNumbers() {
		name := string(blockKey(uint32(c.Number/linesPerCode), 1))
		blocks[name] = block(blocks[name]).with([]spilled{{order: c.Number%linesPerCode<<32 | uint64(i), lrn: c.LRN}})
	}
	set(numbers, blocks)
	must(t, numbers.Close())
	w.expectNumbersAndPolicy()
	commit(db, 150)
	must(t, db.Close())
	db = openBadger("badger")
	commit(db, 50)
	killed = sample{imageOf(t, folder), w.want}
	must(t, db.Close())
	return killed, sample{imageOf(t, folder), w.want}
}
