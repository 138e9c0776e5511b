package keyindex

import (
	"cmp"
	"math/bits"
	"slices"
)

type span struct {
	from, to Key
	row      Value
}

// rangeSet is sorted ranges under a directory of equal buckets, which cuts a binary search down to
// a step or two.
type rangeSet struct {
	spans     []span
	directory []int32 // for each bucket, the first span that ends in it or later
	low       Key
	shift     int
}

func (s *rangeSet) seal(overlap func(a, b Value)) {
	if len(s.spans) == 0 {
		return
	}
	slices.SortFunc(s.spans, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	furthest := s.spans[0]
	for _, next := range s.spans[1:] {
		if next.from <= furthest.to {
			overlap(furthest.row, next.row)
		}
		if next.to > furthest.to {
			furthest = next
		}
	}
	s.low = s.spans[0].from
	width := uint64(furthest.to - s.low)
	s.shift = max(0, bits.Len64(width)-bits.Len(uint(len(s.spans))))
	s.directory = make([]int32, width>>s.shift+2)
	first := 0
	for bucket := range s.directory {
		for first < len(s.spans)-1 && s.spans[first].to < s.low+Key(bucket)<<s.shift {
			first++
		}
		s.directory[bucket] = int32(first)
	}
}

func (s *rangeSet) find(key Key) (Value, bool) {
	bucket := (key - s.low) >> s.shift
	if len(s.spans) == 0 || key < s.low || bucket >= Key(len(s.directory)-1) {
		return Value{}, false
	}
	low, high := s.directory[bucket], s.directory[bucket+1]
	for low < high {
		if middle := (low + high) / 2; s.spans[middle].to < key {
			low = middle + 1
		} else {
			high = middle
		}
	}
	nearest := s.spans[low]
	return nearest.row, nearest.from <= key && key <= nearest.to
}
