package database

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"time"

	"github.com/dgraph-io/badger/v4/fb"

	"github.com/cordboard/cordboard/store/internal/disk"
)

// A table file is sorted entries in blocks, and then an index of the blocks. A block ends with the offsets of
// its entries, their count, a checksum and the checksum's length. The index is followed by its length, a
// checksum and the checksum's length. Counts and lengths have four octets.

const tableExtension = ".sst"

// table is what is remembered of a table file between readings.
type table struct {
	path     string
	size     int64
	modified time.Time
	// span is the range of its keys, and newest its highest version. Damage makes both as wide as it might hide.
	span   Range
	newest uint64
	damage *disk.Damage
}

// place is where a block lies, and its first key.
type place struct {
	offset, size int64
	first        []byte
}

var errChecksum = errors.New("a checksum is wrong")

// describeTable reads all that Badger does when it opens a table: the index and the last block.
func describeTable(path string, info os.FileInfo) *table {
	t := &table{path: path, size: info.Size(), modified: info.ModTime(), newest: overlayVersion - 1}
	r, damage := t.open()
	if damage != nil {
		t.damage = damage
		return t
	}
	defer r.close()
	t.newest = r.newest
	t.span.From = bytes.Clone(r.places[0].first)
	last, damage := r.block(len(r.places) - 1)
	if damage != nil {
		t.damage = damage
		return t
	}
	t.span.To = successor(last[len(last)-1].key)
	return t
}

// tableReader is an open table file.
type tableReader struct {
	file   *os.File
	places []place
	newest uint64
}

func (t *table) open() (*tableReader, *disk.Damage) {
	file, err := os.Open(t.path)
	if err != nil {
		return nil, disk.Unreadable(t.path, err)
	}
	r := &tableReader{file: file}
	if err := r.readIndex(t.size); err != nil {
		r.close()
		return nil, &disk.Damage{File: t.path, Fault: "is cut short, or its index is damaged"}
	}
	return r, nil
}

func (r *tableReader) close() { _ = r.file.Close() } // it was only read

func (r *tableReader) read(offset, size int64) ([]byte, error) {
	if offset < 0 {
		return nil, errChecksum
	}
	octets := make([]byte, size)
	_, err := r.file.ReadAt(octets, offset)
	return octets, err
}

func (r *tableReader) readIndex(size int64) error {
	const footerSize = 4 + longestChecksum + 4
	footer, err := r.read(size-footerSize, footerSize)
	if err != nil {
		return err
	}
	before, checksum, ok := cutChecksum(footer)
	if !ok {
		return errChecksum
	}
	indexSize := int64(binary.BigEndian.Uint32(before[len(before)-4:]))
	indexEnd := size - footerSize + int64(len(before)) - 4
	octets, err := r.read(indexEnd-indexSize, indexSize)
	if err != nil {
		return err
	}
	if indexSize == 0 || crc32.Checksum(octets, castagnoli) != checksum {
		return errChecksum
	}
	index := fb.GetRootAsTableIndex(octets, 0)
	r.newest = index.MaxVersion()
	r.places = make([]place, index.OffsetsLength())
	var block fb.BlockOffset
	for i := range r.places {
		index.Offsets(&block, i)
		first, _ := splitVersion(block.KeyBytes())
		r.places[i] = place{offset: int64(block.Offset()), size: int64(block.Len()), first: first}
	}
	return nil
}

// block returns the entries of a block, whose checksum it has verified.
func (r *tableReader) block(i int) ([]entry, *disk.Damage) {
	at := r.places[i]
	octets, err := r.read(at.offset, at.size)
	if err != nil {
		return nil, disk.Unreadable(r.file.Name(), err)
	}
	content, sound := blockContent(octets)
	if !sound {
		return nil, &disk.Damage{File: r.file.Name(), Fault: fmt.Sprintf("is damaged in the %d octets from offset %d", at.size, at.offset)}
	}
	return blockEntries(content), nil
}

// keysOf is the range of keys that a block may hold. A key's versions can straddle two blocks.
func (r *tableReader) keysOf(i int, t *table) Range {
	if i+1 == len(r.places) {
		return Range{r.places[i].first, t.span.To}
	}
	return Range{r.places[i].first, successor(r.places[i+1].first)}
}
