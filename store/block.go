package store

import (
	"encoding/binary"
	"sort"
)

// block is the ported numbers of one office code, as they lie on disk and in memory alike:
//
//	the count of LRNs (2 octets), and the LRNs (5 each)
//	for each number in order: its line (2), and its LRN's place (2)
//
// A thousands block is the line 10000 + its digit.
type block []byte

const (
	linesPerCode = 10_000
	lrnSize      = 5
	entrySize    = 4
)

func (b block) entries() []byte {
	if len(b) < 2 {
		return nil
	}
	return b[min(2+lrnSize*int(binary.BigEndian.Uint16(b)), len(b)):]
}

func (b block) count() int { return len(b.entries()) / entrySize }

func (b block) entry(i int) (line int, lrn uint64) {
	entry := b.entries()[i*entrySize:]
	at := 2 + lrnSize*int(binary.BigEndian.Uint16(entry[2:]))
	return int(binary.BigEndian.Uint16(entry)), uint64(b[at])<<32 | uint64(binary.BigEndian.Uint32(b[at+1:]))
}

// find returns 0 for a line that is not there.
func (b block) find(line int) uint64 {
	entries := b.entries()
	i := sort.Search(len(entries)/entrySize, func(i int) bool { return int(binary.BigEndian.Uint16(entries[i*entrySize:])) >= line })
	if i < len(entries)/entrySize {
		if found, lrn := b.entry(i); found == line {
			return lrn
		}
	}
	return 0
}

// with returns the block after some changes, which are in order of line and then of time.
func (b block) with(changes []spilled) block {
	var lrns, entries []byte
	places := map[uint64]int{}
	add := func(line int, lrn uint64) {
		if lrn == 0 {
			return
		}
		place, known := places[lrn]
		if !known {
			place = len(places)
			places[lrn], lrns = place, binary.BigEndian.AppendUint32(append(lrns, byte(lrn>>32)), uint32(lrn))
		}
		entries = binary.BigEndian.AppendUint32(entries, uint32(line<<16|place))
	}
	old := 0
	for i, change := range changes {
		if i+1 < len(changes) && changes[i+1].line() == change.line() {
			continue
		}
		for ; old < b.count(); old++ {
			line, lrn := b.entry(old)
			if line > change.line() {
				break
			}
			if line < change.line() {
				add(line, lrn)
			}
		}
		add(change.line(), change.lrn)
	}
	for ; old < b.count(); old++ {
		add(b.entry(old))
	}
	packed := binary.BigEndian.AppendUint16(make(block, 0, 2+len(lrns)+len(entries)), uint16(len(places)))
	return append(append(packed, lrns...), entries...)
}

func (b block) findBoth(number uint64) (own, pooled uint64) {
	line := int(number % linesPerCode)
	own = b.find(line)
	if own != 0 {
		return own, 0
	}
	return 0, b.find(linesPerCode + line/1000)
}
