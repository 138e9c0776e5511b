package store

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/cordboard/cordboard/store/internal/change"
	"github.com/cordboard/cordboard/store/internal/database"
)

// A backup is gzip around one of these lines and a change.List of every key. gzip's checksum covers all of it.
// The release that wrote format 1 refuses the second line, and would restore anything that has the first.
const firstBackupHeader, backupHeader = "cordboard backup\n", "cordboard backup 2\n"

// These carry files of the data folder in a backup. No database has them.
var secretKeyEntry, demoEntry = []byte("k/secret"), []byte("k/demo")

// copiedMeta are the keys under metaPrefix that a copy takes as they are.
var copiedMeta = [][]byte{countersKey, keyStateKey, activeKey, snapshotKey}

// copyAll visits the whole store as of one instant. What a builder must know before the rest comes first.
func (s *Store) copyAll(visit func(key, value []byte) error) error {
	err := s.read(func(v view) error {
		if err := s.copyPreamble(v, visit); err != nil {
			return err
		}
		return v.Scan(database.Range{From: key(billingPrefix, v.ledger.First)}, func(key, value []byte) error {
			if key[0] == metaPrefix && !slices.ContainsFunc(copiedMeta, func(meta []byte) bool { return bytes.Equal(meta, key) }) {
				return nil
			}
			return visit(key, value)
		})
	})
	if err != nil {
		return err
	}
	return s.readNumbers(func(v numbersView) error { return v.Scan(database.Range{From: []byte{numberPrefix}}, visit) })
}

func (s *Store) copyPreamble(v view, visit func(key, value []byte) error) error {
	if err := visit(formatKey, []byte(strconv.Itoa(s.format))); err != nil {
		return err
	}
	if s.format == firstFormat {
		return nil
	}
	if err := visit(ledgerKey, new(Fields).Encode(nil, v.ledger.fields)); err != nil {
		return err
	}
	if !v.key.chosen() || v.key.outside {
		return nil
	}
	secret, damage := v.key.find(s.path(keyFile))
	if damage != nil {
		return damage
	}
	return visit(secretKeyEntry, secret)
}

// Backup writes the whole store as of one instant. If calls are moving on meanwhile, running is true.
// It writes nothing to the data folder's disk.
func (s *Store) Backup(w io.Writer, running bool) error {
	packer, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
	buffer := change.List(backupHeader)
	if s.format == firstFormat {
		buffer = change.List(firstBackupHeader)
	}
	write := func(key, value []byte) error {
		buffer.Set(key, value)
		_, err := packer.Write(buffer)
		buffer = buffer[:0]
		return err
	}
	stamp := time.Now().UTC().Format(time.RFC3339Nano)
	if err := s.copyAll(write); err != nil {
		return err
	}
	if mark, _ := os.ReadFile(s.path(demoFile)); len(mark) > 0 { // a real node's folder has none
		if err := write(demoEntry, mark); err != nil {
			return err
		}
	}
	if running {
		if err := write(snapshotKey, []byte(stamp)); err != nil {
			return err
		}
	}
	return packer.Close()
}

// Restore makes a data folder from a backup, whole or not at all. The folder must hold no store.
func Restore(folder string, backup io.Reader) error {
	_, err := RestoreAt(folder, backup, 0)
	return err
}

// RestoreAt is Restore with the sequence number of the next billing record. With 0 the numbers go on from the
// backup's, and the ledger says that they may repeat.
func RestoreAt(folder string, backup io.Reader, nextSequence uint64) (Ledger, error) {
	return build(folder, func(b *builder) (uint64, error) {
		if err := readBackup(backup, b.add); err != nil {
			return 0, fmt.Errorf("cannot restore the backup: %w", err)
		}
		return cmp.Or(nextSequence, mayRepeat), nil
	})
}

var (
	errForeignBackup = errors.New("it is not a cordboard backup, or its start is damaged")
	errDamagedBackup = errors.New("it is damaged or cut short")
)

// readBackup visits each key. Only its end shows whether all were sound, so it reads that far before it
// blames anything else.
func readBackup(backup io.Reader, visit func(key, value []byte) error) error {
	unpacker, err := gzip.NewReader(backup)
	if err != nil {
		return errForeignBackup
	}
	r := bufio.NewReader(unpacker)
	header, _ := r.ReadSlice('\n') // an error leaves it incomplete
	if string(header) != backupHeader && string(header) != firstBackupHeader {
		return errForeignBackup
	}
	formatted := false
	var visitErr error
	for {
		if _, err := r.Peek(1); errors.Is(err, io.EOF) {
			break
		}
		key, keyErr := readPiece(r)
		value, valueErr := readPiece(r)
		if keyErr != nil || valueErr != nil || len(key) == 0 {
			return errDamagedBackup
		}
		formatted = formatted || bytes.Equal(key, formatKey)
		if visitErr == nil {
			visitErr = visit(key, value)
		}
	}
	if !formatted {
		return errForeignBackup
	}
	return visitErr
}

func readPiece(r *bufio.Reader) ([]byte, error) {
	size, err := binary.ReadUvarint(r)
	if err != nil || size > database.LargestValue {
		return nil, io.ErrUnexpectedEOF
	}
	piece := make([]byte, size)
	_, err = io.ReadFull(r, piece)
	return piece, err
}
