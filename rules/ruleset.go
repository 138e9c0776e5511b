package rules

import (
	"math/bits"
	"slices"
	"time"
)

// RuleSet is the rules, or the triggers, at one point. It is indexed, so that its cost follows the
// rules that can match a call and not the rules that exist.
type RuleSet struct {
	rules   []*Rule
	entries []entry // in the order that they run
	zone    *time.Location

	indexes   []fieldIndex
	unindexed []int32
}

// Empty reports whether the set has no rule.
func (s *RuleSet) Empty() bool { return len(s.entries) == 0 }

// fieldIndex lists, for each key of one field, the entries filed under it.
type fieldIndex struct {
	field           *field
	exact, prefixes map[string][]int32
	prefixLengths   uint64
}

// buildIndex files each entry under the term that it shares with the fewest others.
func (s *RuleSet) buildIndex() {
	type fieldKey struct {
		field *field
		key   key
	}
	uses := map[fieldKey]int{}
	for _, e := range s.entries {
		for _, t := range e.terms {
			for _, k := range t.keys {
				uses[fieldKey{t.field, k}]++
			}
		}
	}
	crowding := func(t term) (most int) {
		for _, k := range t.keys {
			most = max(most, uses[fieldKey{t.field, k}])
		}
		return most
	}
	for i, e := range s.entries {
		if len(e.terms) == 0 {
			s.unindexed = append(s.unindexed, int32(i))
			continue
		}
		s.file(slices.MinFunc(e.terms, func(a, b term) int { return crowding(a) - crowding(b) }), int32(i))
	}
}

func (s *RuleSet) file(t term, position int32) {
	i := slices.IndexFunc(s.indexes, func(index fieldIndex) bool { return index.field == t.field })
	if i < 0 {
		i = len(s.indexes)
		s.indexes = append(s.indexes, fieldIndex{t.field, map[string][]int32{}, map[string][]int32{}, 0})
	}
	index := &s.indexes[i]
	for _, k := range t.keys {
		if k.prefix {
			k.text = k.text[:min(len(k.text), maxDigits)] // a shorter prefix only admits more
			index.prefixes[k.text] = append(index.prefixes[k.text], position)
			index.prefixLengths |= 1 << len(k.text)
		} else {
			index.exact[k.text] = append(index.exact[k.text], position)
		}
	}
}

// candidates appends, in running order, the positions of the entries that may match the call.
func (s *RuleSet) candidates(dst []int32, call *Call) []int32 {
	dst = append(dst, s.unindexed...)
	for i := range s.indexes {
		index := &s.indexes[i]
		value := index.field.key(call)
		if len(index.exact) > 0 {
			dst = append(dst, index.exact[value]...)
		}
		for lengths := index.prefixLengths & (2<<min(len(value), maxDigits) - 1); lengths != 0; lengths &= lengths - 1 {
			dst = append(dst, index.prefixes[value[:bits.TrailingZeros64(lengths)]]...)
		}
	}
	if len(dst) > 1 {
		slices.Sort(dst)
		dst = slices.Compact(dst)
	}
	return dst
}
