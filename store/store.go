// Package store keeps a node's state in Badger: answered calls, circuits, billing records and policy
// generations, and apart from those the ported numbers. Every write is synced before it returns.
package store

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/gofrs/flock"
)

// formatVersion changes whenever an older release could misread what this one writes.
const formatVersion = 1

// Each kind of key has a first octet. Billing sorts first: its old segments then lie outside the
// range that every commit writes to, and compaction leaves them alone.
const (
	billingPrefix    = 'b' // + sequence number of the segment's first record
	callPrefix       = 'c' // + call id
	circuitPrefix    = 'd' // + point code and page
	generationPrefix = 'p' // + number
	filePrefix       = 'q' // + hash and chunk
	recordPrefix     = 'r' // + kind and key
)

var (
	formatKey   = []byte("m/format")
	countersKey = []byte("m/counters")
	activeKey   = []byte("m/active")
	snapshotKey = []byte("m/snapshot")
)

const databaseFolder = "badger"

// ErrLocked says that another process has the data folder.
var ErrLocked = errors.New("another cordboard is using it")

// Store is an open data folder. Commit serves one goroutine at a time; the rest serves any number.
type Store struct {
	folder string
	lock   *flock.Flock
	db     *badger.DB
	numbersBadger
	loading  sync.Mutex
	sentMark *os.File
	counters counters
	scratch  []byte
}

// Exists reports whether a folder holds a store.
func Exists(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, databaseFolder))
	return err == nil
}

// Open opens a data folder, and makes it if there is none.
func Open(folder string) (*Store, error) {
	s := &Store{folder: folder}
	if err := s.open(); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot open the data folder %s: %w", folder, err), s.Close())
	}
	return s, nil
}

func (s *Store) open() (err error) {
	if s.lock, err = lockFolder(s.folder); err != nil {
		return err
	}
	if err := s.checkSpace(); err != nil {
		return err
	}
	if s.db, err = openBadger(filepath.Join(s.folder, databaseFolder)); err != nil {
		return err
	}
	if err := s.checkFormat(); err != nil {
		return err
	}
	if s.sentMark, err = os.OpenFile(filepath.Join(s.folder, "sent"), os.O_RDWR|os.O_CREATE, 0o600); err != nil {
		return err
	}
	saved, err := get(s.db, countersKey)
	if err != nil {
		return err
	}
	return Decode(saved, s.counters.fields)
}

func lockFolder(folder string) (*flock.Flock, error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(folder, "lock"))
	// InUse holds the lock for an instant, and so may a process that is just dying.
	patience, cancel := context.WithTimeout(context.Background(), time.Second/2)
	defer cancel()
	_, err := lock.TryLockContext(patience, 10*time.Millisecond)
	if errors.Is(err, context.DeadlineExceeded) {
		err = ErrLocked
	}
	return lock, err
}

// InUse reports whether some process has the folder open.
func InUse(folder string) bool {
	lock := flock.New(filepath.Join(folder, "lock"))
	defer lock.Close()
	locked, err := lock.TryLock()
	return err == nil && !locked
}

func openBadger(folder string) (*badger.DB, error) {
	if err := removeEmptyLogs(folder); err != nil {
		return nil, err
	}
	// Every value stays under the threshold, so the value log is never used and needs no collecting.
	return badger.Open(badger.DefaultOptions(folder).
		WithLogger(nil).WithMetricsEnabled(false).
		WithSyncWrites(true).WithDetectConflicts(false).
		WithMemTableSize(8 << 20).WithNumMemtables(3).
		WithValueThreshold(1 << 20).WithValueLogFileSize(2 << 20).
		WithCompression(options.None).WithBlockCacheSize(0).WithBloomFalsePositive(0).
		WithNumCompactors(2).WithNumLevelZeroTables(3))
}

// removeEmptyLogs clears what a kill leaves between making or deleting a log and sizing it. Such a
// file holds nothing, and Badger will not open with it.
func removeEmptyLogs(folder string) error {
	entries, _ := os.ReadDir(folder) // a new store has no folder yet
	for _, entry := range entries {
		info, err := entry.Info()
		if extension := filepath.Ext(entry.Name()); err == nil && info.Size() == 0 && (extension == ".mem" || extension == ".vlog") {
			err = os.Remove(filepath.Join(folder, entry.Name()))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) checkFormat() error {
	version, err := get(s.db, formatKey)
	switch {
	case err != nil:
		return err
	case version == nil:
		return s.set(formatKey, []byte(strconv.Itoa(formatVersion)))
	case string(version) != strconv.Itoa(formatVersion):
		return fmt.Errorf("it has format %q, and this release reads format %d; use the release that wrote it", version, formatVersion)
	}
	return nil
}

// Close releases the folder.
func (s *Store) Close() error {
	var errs []error
	// Closing flushes to a mapped file, which a full disk would turn into a fatal signal.
	for _, db := range []*badger.DB{s.numbers, s.db} {
		if db != nil && s.checkSpace() == nil {
			errs = append(errs, db.Close())
		}
	}
	if s.sentMark != nil {
		errs = append(errs, s.sentMark.Close())
	}
	if s.lock != nil {
		errs = append(errs, s.lock.Unlock())
	}
	return errors.Join(errs...)
}

func key(prefix byte, number uint64) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, 9), prefix), number)
}

func keyNumber(key []byte) uint64 { return binary.BigEndian.Uint64(key[1:]) }

// get returns nil for a key that is not there.
func get(db *badger.DB, key []byte) (value []byte, err error) {
	err = db.View(func(txn *badger.Txn) error {
		item, err := txn.Get(key)
		if err == nil {
			value, err = item.ValueCopy(nil)
		}
		return err
	})
	if errors.Is(err, badger.ErrKeyNotFound) {
		return nil, nil
	}
	return value, err
}

func (s *Store) set(key, value []byte) error {
	return s.update(func(txn *badger.Txn) error { return txn.Set(key, value) })
}

func (s *Store) update(change func(*badger.Txn) error) error {
	if err := s.checkSpace(); err != nil {
		return err
	}
	return s.db.Update(change)
}

var errStop = errors.New("stop scanning")

// scan visits the keys with a prefix, from start on, until visit fails or returns errStop. Key and
// value are borrowed.
func scan(db *badger.DB, prefix, start []byte, visit func(key, value []byte) error) error {
	err := db.View(func(txn *badger.Txn) error {
		it := txn.NewIterator(badger.IteratorOptions{Prefix: prefix})
		defer it.Close()
		for it.Seek(start); it.Valid(); it.Next() {
			item := it.Item()
			if err := item.Value(func(value []byte) error { return visit(item.Key(), value) }); err != nil {
				return err
			}
		}
		return nil
	})
	if errors.Is(err, errStop) {
		return nil
	}
	return err
}

func (s *Store) deleteFrom(db *badger.DB, keys [][]byte) error {
	if len(keys) == 0 {
		return nil
	}
	// Deleting frees space in the end, but it is a write like any other.
	if err := s.checkSpace(); err != nil {
		return err
	}
	batch := db.NewWriteBatch()
	defer batch.Cancel()
	for _, key := range keys {
		if err := batch.Delete(key); err != nil {
			return err
		}
	}
	return batch.Flush()
}
