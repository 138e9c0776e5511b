// Package change encodes a list of changes to keys. The journal, the database and backups all carry this one form.
package change

import (
	"encoding/binary"
	"iter"
)

// List is each key and then its value, both behind their lengths. An empty value deletes the key.
// Two lists end to end are a list, and a later change to a key replaces an earlier one.
type List []byte

// Set adds a change.
func (l *List) Set(key, value []byte) {
	l.add(key)
	l.add(value)
}

// Delete adds the deletion of a key.
func (l *List) Delete(key []byte) { l.Set(key, nil) }

func (l *List) add(piece []byte) {
	*l = binary.AppendUvarint(*l, uint64(len(piece)))
	*l = append(*l, piece...)
}

// All visits the changes in order. The keys and values are parts of the list.
func (l List) All() iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		for rest := []byte(l); len(rest) > 0; {
			var key, value []byte
			key, rest = cut(rest)
			value, rest = cut(rest)
			if len(key) == 0 || !yield(key, value) {
				return
			}
		}
	}
}

func cut(octets []byte) (piece, rest []byte) {
	size, taken := binary.Uvarint(octets)
	if taken <= 0 || size > uint64(len(octets)-taken) {
		return nil, nil
	}
	end := taken + int(size)
	return octets[taken:end:end], octets[end:]
}
