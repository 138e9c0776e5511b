package store

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/dgraph-io/badger/v4"
)

// The ported numbers have a Badger of their own, so that a load never delays a commit. Each load writes
// its blocks under a new version, and takes effect when one key is switched to that version.

const (
	numbersFolder = "numbers"
	numberPrefix  = 'n' // + office code (4 octets) + version (4)
)

// numbersBadger is open only while it is held, so that its files and caches cost a running node nothing.
type numbersBadger struct {
	opening sync.Mutex
	holders int
	numbers *badger.DB
}

func (s *Store) numbersPath() string { return filepath.Join(s.folder, databaseFolder, numbersFolder) }

func (s *Store) holdNumbers() (err error) {
	s.opening.Lock()
	defer s.opening.Unlock()
	if s.numbers == nil {
		s.numbers, err = openBadger(s.numbersPath())
	}
	if err == nil {
		s.holders++
	}
	return err
}

func (s *Store) releaseNumbers() {
	s.opening.Lock()
	defer s.opening.Unlock()
	if s.holders--; s.holders == 0 && s.checkSpace() == nil {
		_ = s.numbers.Close() // all that it holds is synced already
		s.numbers = nil
	}
}

var versionsKey = []byte("o/versions")

// versions are those that count: from the last full load to the last load.
type versions struct{ oldest, newest uint32 }

func (v *versions) fields(f *Fields) {
	Number(f, &v.oldest)
	Number(f, &v.newest)
}

func (s *Store) versions() (v versions, err error) {
	saved, err := get(s.numbers, versionsKey)
	return v, errors.Join(err, Decode(saved, v.fields))
}

func blockKey(code, version uint32) []byte {
	return key(numberPrefix, uint64(code)<<32|uint64(version))
}

// scanBlocks visits the blocks of some office codes that count, and the keys of those that do not.
// Where a code has several that count, the newest comes last.
func (s *Store) scanBlocks(v versions, first, last uint32, visit func(code uint32, b block), stale func(key []byte)) error {
	var previous []byte
	return scan(s.numbers, []byte{numberPrefix}, blockKey(first, 0), func(key, value []byte) error {
		switch code, version := binary.BigEndian.Uint32(key[1:]), uint32(keyNumber(key)); {
		case code > last:
			return errStop
		case version < v.oldest || version > v.newest:
			stale(slices.Clone(key))
		default:
			if previous != nil && binary.BigEndian.Uint32(previous[1:]) == code {
				stale(previous)
			}
			previous = slices.Clone(key)
			visit(code, value)
		}
		return nil
	})
}

const lastCode = 999_999

// Numbers reads all the ported numbers into memory.
func (s *Store) Numbers() (*Numbers, error) {
	n := &Numbers{}
	if _, err := os.Stat(s.numbersPath()); errors.Is(err, fs.ErrNotExist) {
		return n, nil
	}
	if err := s.holdNumbers(); err != nil {
		return nil, err
	}
	defer s.releaseNumbers()
	v, err := s.versions()
	for code := uint32(0); code < areaCodes && err == nil; code++ {
		var blocks *[officeCodes]block
		if blocks, err = s.readArea(code, v); err == nil {
			n.areas[code], err = newArea(blocks)
		}
	}
	return n, err
}

func (s *Store) readArea(area uint32, v versions) (*[officeCodes]block, error) {
	blocks, first := new([officeCodes]block), area*officeCodes
	return blocks, s.scanBlocks(v, first, first+officeCodes-1, func(code uint32, b block) { blocks[code-first] = slices.Clone(b) }, func([]byte) {})
}

// FindNumber is Numbers.Find, straight from the disk.
func (s *Store) FindNumber(number uint64) (own, pooled uint64, err error) {
	if err := s.holdNumbers(); err != nil {
		return 0, 0, err
	}
	defer s.releaseNumbers()
	v, err := s.versions()
	if code := uint32(number / linesPerCode); err == nil {
		err = s.scanBlocks(v, code, code, func(_ uint32, b block) { own, pooled = b.findBoth(number) }, func([]byte) {})
	}
	return own, pooled, err
}

// sweepNumbers deletes the blocks that a later load replaced, or that an unfinished one left.
func (s *Store) sweepNumbers(v versions) error {
	var stale [][]byte
	if err := s.scanBlocks(v, 0, lastCode, func(uint32, block) {}, func(key []byte) { stale = append(stale, key) }); err != nil {
		return err
	}
	return s.deleteFrom(s.numbers, stale)
}

// ErrLoading says that another load is under way.
var ErrLoading = errors.New("another load of numbers is under way")

// NumberChange ports a number or a thousands block, or with an LRN of 0 removes it.
type NumberChange struct {
	// Number has ten digits, or seven for a block.
	Number uint64
	Block  bool
	LRN    uint64
}

// LoadNumbers applies the changes that read gives, all or none, in bounded memory. A full load replaces
// all numbers. If inMemory is not nil, the result is inMemory with the load applied.
func (s *Store) LoadNumbers(full bool, inMemory *Numbers, read func(add func(NumberChange) error) error) (*Numbers, error) {
	if !s.loading.TryLock() {
		return nil, ErrLoading
	}
	defer s.loading.Unlock()
	if err := s.holdNumbers(); err != nil {
		return nil, err
	}
	defer s.releaseNumbers()
	v, err := s.versions()
	if err != nil {
		return nil, err
	}
	spill, err := s.newSpill()
	if err != nil {
		return nil, err
	}
	defer spill.remove()
	if err := errors.Join(s.sweepNumbers(v), read(spill.add)); err != nil {
		return nil, err
	}
	next, result := versions{v.oldest, v.newest + 1}, &Numbers{}
	if full {
		next.oldest = next.newest
	} else if inMemory != nil {
		*result = *inMemory
	}
	for area := range uint32(len(result.areas)) {
		if !spill.has(area) {
			continue
		}
		blocks, err := s.loadArea(area, next, spill)
		if err == nil && inMemory != nil {
			result.areas[area], err = newArea(blocks)
		}
		if err != nil {
			return nil, errors.Join(err, s.sweepNumbers(v))
		}
	}
	if err := s.numbers.Update(func(txn *badger.Txn) error { return txn.Set(versionsKey, new(Fields).Encode(nil, next.fields)) }); err != nil {
		return nil, err
	}
	_ = s.sweepNumbers(next) // the load has taken effect, and the next one sweeps again
	return result, nil
}

// loadArea writes an area code's changed blocks under the next version, and returns all its blocks.
func (s *Store) loadArea(area uint32, next versions, spill *spill) (*[officeCodes]block, error) {
	var changed [officeCodes]bool
	blocks, err := s.readArea(area, next)
	if err != nil {
		return nil, err
	}
	err = spill.read(area, func(office int, changes []spilled) {
		blocks[office], changed[office] = blocks[office].with(changes), true
	})
	if err := errors.Join(err, s.CheckReserve()); err != nil {
		return nil, err
	}
	batch := s.numbers.NewWriteBatch()
	defer batch.Cancel()
	for office, b := range blocks {
		if !changed[office] {
			continue
		}
		if err := batch.Set(blockKey(area*officeCodes+uint32(office), next.newest), b); err != nil {
			return nil, err
		}
	}
	return blocks, batch.Flush()
}
