package database

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"github.com/cordboard/cordboard/store/internal/change"
)

// This is the child process's side. It begins in init, so that any program that opens a store can be its own writer.
func init() {
	folder := os.Getenv(folderVariable)
	if folder == "" {
		return
	}
	// A service manager signals every process of a unit. The parent still has its last commits to hand over.
	signal.Ignore(syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP)
	const answersDescriptor = 3
	err := serve(folder, os.Stdin, os.NewFile(answersDescriptor, "answers"))
	childLog{}.Errorf("%v", err)
}

const (
	memoryTableSize = 4 << 20
	logSize         = 2 * memoryTableSize

	// LongestKey and LargestValue are the most that Apply takes.
	LongestKey   = 65000
	LargestValue = 4 << 20
)

func badgerOptions(folder string) badger.Options {
	return badger.DefaultOptions(folder).
		WithLogger(childLog{}).WithMetricsEnabled(false).
		WithBypassLockGuard(true). // the parent has the data folder's lock
		WithSyncWrites(true).WithDetectConflicts(false).
		WithMemTableSize(memoryTableSize).WithNumMemtables(3).
		WithValueThreshold(512 << 10).WithValueLogFileSize(LargestValue).
		WithCompression(options.None).WithBlockCacheSize(0).WithBloomFalsePositive(0).
		WithNumCompactors(0).WithMaxLevels(mergedLevel + 1).
		WithNumLevelZeroTables(1).WithNumLevelZeroTablesStall(math.MaxInt32)
}

type child struct {
	db   *badger.DB
	mark []byte
}

// serve returns only on a failure. Otherwise the parent ends the process.
func serve(folder string, requests io.Reader, answers io.Writer) error {
	db, err := badger.Open(badgerOptions(folder))
	if err != nil {
		return err
	}
	c := &child{db: db}
	if err := db.View(c.readMark); err != nil {
		return err
	}
	for {
		if err := answer(answers); err != nil {
			return err
		}
		r, err := readRequest(requests)
		if err != nil {
			return err
		}
		if err := c.obey(r); err != nil {
			return err
		}
	}
}

func (c *child) readMark(txn *badger.Txn) error {
	c.mark = make([]byte, 8)
	item, err := txn.Get(markKey)
	if errors.Is(err, badger.ErrKeyNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	c.mark, err = item.ValueCopy(nil)
	return err
}

func answer(answers io.Writer) error {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on a bad argument
	_, err := answers.Write(binary.BigEndian.AppendUint64(nil, uint64(usage.Utime.Nano()+usage.Stime.Nano())))
	return err
}

func readRequest(requests io.Reader) (request, error) {
	var header [requestHeaderSize]byte
	if _, err := io.ReadFull(requests, header[:]); err != nil {
		return request{}, err
	}
	r := request{verb: verb(header[0]), mark: binary.BigEndian.Uint64(header[1:])}
	r.changes = make(change.List, binary.BigEndian.Uint64(header[9:]))
	_, err := io.ReadFull(requests, r.changes)
	return r, err
}

func (c *child) obey(r request) error {
	switch r.verb {
	case applyVerb:
		return c.apply(r.changes, r.mark)
	case mergeVerb:
		defer debug.FreeOSMemory() // the new tables were built in memory
		return c.db.Flatten(1)
	case dropVerb:
		var prefixes [][]byte
		for prefix := range r.changes.All() {
			prefixes = append(prefixes, prefix)
		}
		return c.db.DropPrefix(prefixes...)
	case closeVerb:
		return c.db.Close()
	}
	return fmt.Errorf("unknown request %d", r.verb)
}

// apply writes only each key's last change, in as many transactions as it takes.
func (c *child) apply(changes change.List, mark uint64) error {
	latest := map[string][]byte{}
	for key, value := range changes.All() {
		latest[string(key)] = value
	}
	keys := slices.Sorted(maps.Keys(latest))
	for finished := false; !finished; {
		err := c.db.Update(func(txn *badger.Txn) error {
			taken, err := c.fill(txn, keys, latest)
			if err != nil {
				return err
			}
			keys = keys[taken:]
			finished = len(keys) == 0
			if finished {
				c.mark = binary.BigEndian.AppendUint64(nil, mark)
			}
			return txn.Set(markKey, c.mark)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// fill takes keys up to a little less than Badger's limits on a transaction, which leaves room for the mark.
func (c *child) fill(txn *badger.Txn, keys []string, values map[string][]byte) (taken int, err error) {
	const overhead, spare = 32, 8
	size := int64(spare * overhead)
	for _, key := range keys[:min(len(keys), int(c.db.MaxBatchCount())-spare)] {
		value := values[key]
		size += int64(len(key)+overhead) + min(int64(len(value)), c.db.Opts().ValueThreshold)
		if size > c.db.MaxBatchSize() && taken > 0 {
			break
		}
		if len(value) == 0 {
			err = txn.Delete([]byte(key))
		} else {
			err = txn.Set([]byte(key), value)
		}
		if err != nil {
			return taken, err
		}
		taken++
	}
	return taken, nil
}

const warningPrefix = "warning: "

// childLog passes Badger's messages to the parent.
type childLog struct{}

// Errorf ends the process. Badger would go on without a table, or try the same write for ever.
func (childLog) Errorf(format string, args ...any) {
	fmt.Fprintln(os.Stderr, oneLine(fmt.Sprintf(format, args...)))
	os.Exit(1)
}

func (childLog) Warningf(format string, args ...any) {
	fmt.Fprintln(os.Stderr, warningPrefix+oneLine(fmt.Sprintf(format, args...)))
}

func (childLog) Infof(string, ...any)  {}
func (childLog) Debugf(string, ...any) {}

func oneLine(text string) string {
	first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return first
}
