package store

import (
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/dgraph-io/badger/v4"
)

// A backup is gzip around this line and then each key and value behind its length. Badger's own
// backup reads through several transactions, so on a running node it would not be one instant.
const backupHeader = "cordboard backup\n"

// Backup writes the whole store as of one instant. If calls are moving on meanwhile, running is true.
func (s *Store) Backup(w io.Writer, running bool) error {
	packer, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
	buf := []byte(backupHeader)
	write := func(key, value []byte) error {
		buf = append(binary.AppendUvarint(buf, uint64(len(key))), key...)
		buf = append(binary.AppendUvarint(buf, uint64(len(value))), value...)
		_, err := packer.Write(buf)
		buf = buf[:0]
		return err
	}
	if err := s.holdNumbers(); err != nil {
		return err
	}
	defer s.releaseNumbers()
	stamp := time.Now().UTC().Format(time.RFC3339Nano)
	if err := errors.Join(scan(s.db, nil, nil, write), scan(s.numbers, nil, nil, write)); err != nil {
		return err
	}
	if running {
		if err := write(snapshotKey, []byte(stamp)); err != nil {
			return err
		}
	}
	return packer.Close()
}

// Restore makes a data folder from a backup, whole or not at all. The folder must hold no store.
func Restore(folder string, backup io.Reader) (err error) {
	lock, err := lockFolder(folder)
	if err != nil {
		return fmt.Errorf("cannot restore into %s: %w", folder, err)
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	if Exists(folder) {
		return fmt.Errorf("%s already holds a store; restore into an empty folder", folder)
	}
	partial := filepath.Join(folder, "restoring")
	if err := os.RemoveAll(partial); err != nil {
		return err
	}
	db, err := openBadger(partial)
	if err != nil {
		return err
	}
	numbers, err := openBadger(filepath.Join(partial, numbersFolder))
	if err == nil {
		err = errors.Join(fill(db, numbers, backup), numbers.Close())
	}
	if err := errors.Join(err, db.Close()); err != nil {
		return errors.Join(fmt.Errorf("cannot restore the backup: %w", err), os.RemoveAll(partial))
	}
	return os.Rename(partial, filepath.Join(folder, databaseFolder))
}

func fill(db, numbers *badger.DB, backup io.Reader) error {
	errForeign := errors.New("it is not a cordboard backup")
	unpacker, err := gzip.NewReader(backup)
	if err != nil {
		return errForeign
	}
	r := bufio.NewReader(unpacker)
	if header, _ := r.Peek(len(backupHeader)); string(header) != backupHeader {
		return errForeign
	}
	_, _ = r.Discard(len(backupHeader)) // just peeked
	ofCalls, ofNumbers := db.NewWriteBatch(), numbers.NewWriteBatch()
	defer ofCalls.Cancel()
	defer ofNumbers.Cancel()
	for {
		if _, err := r.Peek(1); errors.Is(err, io.EOF) {
			return errors.Join(ofCalls.Flush(), ofNumbers.Flush())
		}
		key, keyErr := readPiece(r)
		value, valueErr := readPiece(r)
		if keyErr != nil || valueErr != nil || len(key) == 0 {
			return errors.New("it is damaged or cut short")
		}
		batch := ofCalls
		if key[0] == numberPrefix || key[0] == versionsKey[0] {
			batch = ofNumbers
		}
		if err := batch.Set(key, value); err != nil {
			return err
		}
	}
}

func readPiece(r *bufio.Reader) ([]byte, error) {
	const largest = 2 << 20
	size, err := binary.ReadUvarint(r)
	if err != nil || size > largest {
		return nil, io.ErrUnexpectedEOF
	}
	piece := make([]byte, size)
	_, err = io.ReadFull(r, piece)
	return piece, err
}
