// Package journal makes a commit durable with one write and one sync. It keeps numbered entries until the
// database has them, in a few files that are used again and again.
package journal

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"

	"github.com/cordboard/cordboard/store/internal/change"
)

// Entry is one commit. The numbers count from 1 without gaps.
type Entry struct {
	Number  uint64
	Changes change.List
}

// In a file, an entry is the marker, the store's identity (8 octets), its number (8), the length of its
// changes (4), the changes, and a CRC-32C of all that.
const (
	marker       = "\xc0jnl"
	headerSize   = len(marker) + 8 + 8 + 4
	checksumSize = 4
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func (e Entry) appendTo(octets []byte, identity uint64) []byte {
	start := len(octets)
	octets = append(octets, marker...)
	octets = binary.BigEndian.AppendUint64(octets, identity)
	octets = binary.BigEndian.AppendUint64(octets, e.Number)
	octets = binary.BigEndian.AppendUint32(octets, uint32(len(e.Changes)))
	octets = append(octets, e.Changes...)
	return binary.BigEndian.AppendUint32(octets, crc32.Checksum(octets[start:], castagnoli))
}

// soundEntries finds a store's entries among whatever else a file holds: zeros, damage, and the remains
// of entries that were written over. An identity of 0 stands for any store.
func soundEntries(octets []byte, identity uint64) []Entry {
	var entries []Entry
	for {
		at := bytes.Index(octets, []byte(marker))
		if at < 0 {
			return entries
		}
		octets = octets[at:]
		entry, size := readEntry(octets, identity)
		if size == 0 {
			octets = octets[len(marker):]
			continue
		}
		entries = append(entries, entry)
		octets = octets[size:]
	}
}

// readEntry returns a size of 0 unless the octets begin with a sound entry.
func readEntry(octets []byte, identity uint64) (entry Entry, size int) {
	if len(octets) < headerSize+checksumSize {
		return Entry{}, 0
	}
	header := octets[len(marker):headerSize]
	foreign := identity != 0 && binary.BigEndian.Uint64(header) != identity
	end := headerSize + int(binary.BigEndian.Uint32(header[16:]))
	if foreign || end > len(octets)-checksumSize {
		return Entry{}, 0
	}
	if crc32.Checksum(octets[:end], castagnoli) != binary.BigEndian.Uint32(octets[end:]) {
		return Entry{}, 0
	}
	return Entry{Number: binary.BigEndian.Uint64(header[8:]), Changes: octets[headerSize:end:end]}, end + checksumSize
}
