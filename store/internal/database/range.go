package database

import (
	"bytes"
	"slices"
)

// Range is the keys from one up to, but not including, another. The zero value is all keys.
type Range struct{ From, To []byte }

// Prefix returns the range of the keys that begin with some octets, of which the last is not 0xff.
func Prefix(prefix ...byte) Range {
	end := slices.Clone(prefix)
	end[len(end)-1]++
	return Range{prefix, end}
}

// Only returns the range of one key.
func Only(key []byte) Range { return Range{key, successor(key)} }

// successor is the first key after the given one.
func successor(key []byte) []byte { return append(slices.Clone(key), 0) }

func (r Range) endsAfter(key []byte) bool { return r.To == nil || bytes.Compare(key, r.To) < 0 }

// Has reports whether a key is in the range.
func (r Range) Has(key []byte) bool { return bytes.Compare(key, r.From) >= 0 && r.endsAfter(key) }

// Overlaps reports whether two ranges share a key.
func (r Range) Overlaps(other Range) bool { return r.endsAfter(other.From) && other.endsAfter(r.From) }

// Within reports whether the other range has all of this one's keys.
func (r Range) Within(other Range) bool {
	endsWithin := other.To == nil || r.To != nil && bytes.Compare(r.To, other.To) <= 0
	return endsWithin && bytes.Compare(r.From, other.From) >= 0
}
