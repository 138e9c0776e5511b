package database

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"slices"

	"github.com/dgraph-io/badger/v4/y"
)

// entry is one version of a key.
type entry struct {
	key, value []byte
	version    uint64
	flags      byte
}

// Badger's flags on an entry.
const (
	deletedFlag     = 1 << 0
	pointerFlag     = 1 << 1 // the value says where in a value log the real one is
	transactionFlag = 1 << 6
	finishFlag      = 1 << 7 // the entry ends a transaction
)

const versionSize = 8

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func splitVersion(stored []byte) (key []byte, version uint64) {
	return y.ParseKey(stored), y.ParseTs(stored)
}

// A checksum is a protocol buffer with one field, the CRC-32C as a varint. A CRC of 0 leaves it empty.
const (
	checksumTag     = 0x10
	longestChecksum = 1 + binary.MaxVarintLen32
)

// cutChecksum takes the checksum and its length off the end of some octets.
func cutChecksum(octets []byte) (before []byte, checksum uint32, ok bool) {
	end := len(octets) - 4
	if end < 4+longestChecksum {
		return nil, 0, false
	}
	size := binary.BigEndian.Uint32(octets[end:])
	if size > longestChecksum {
		return nil, 0, false
	}
	start := end - int(size)
	if size == 0 {
		return octets[:start], 0, true
	}
	value, taken := binary.Uvarint(octets[start+1 : end])
	ok = octets[start] == checksumTag && taken == int(size)-1 && value <= math.MaxUint32
	return octets[:start], uint32(value), ok
}

func blockContent(block []byte) (content []byte, sound bool) {
	content, checksum, ok := cutChecksum(block)
	return content, ok && crc32.Checksum(content, castagnoli) == checksum
}

// blockEntries reads a sound block. An entry is how much of the block's first key it shares (2 octets), the
// length of the rest of its key (2), that rest, and the value.
func blockEntries(content []byte) []entry {
	count := int(binary.BigEndian.Uint32(content[len(content)-4:]))
	offsetsAt := len(content) - 4 - 4*count
	offset := func(i int) int {
		if i == count {
			return offsetsAt
		}
		return int(binary.NativeEndian.Uint32(content[offsetsAt+4*i:]))
	}
	entries := make([]entry, count)
	var first []byte
	for i := range entries {
		octets := content[offset(i):offset(i+1)]
		shared := binary.NativeEndian.Uint16(octets)
		valueAt := 4 + int(binary.NativeEndian.Uint16(octets[2:]))
		stored := slices.Concat(first[:shared], octets[4:valueAt])
		if i == 0 {
			first = stored
		}
		var value y.ValueStruct
		value.Decode(octets[valueAt:])
		key, version := splitVersion(stored)
		entries[i] = entry{key: key, value: value.Value, version: version, flags: value.Meta}
	}
	return entries
}

// carve reads the leading blocks of a table that has lost its index, by looking for each one's checksum.
func carve(octets []byte) []entry {
	var entries []entry
	start := 0
	for end := range len(octets) + 1 {
		before, checksum, ok := cutChecksum(octets[start:end])
		if ok && checksum != 0 && crc32.Checksum(before, castagnoli) == checksum {
			entries = append(entries, blockEntries(before)...)
			start = end
		}
	}
	return entries
}
