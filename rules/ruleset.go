package rules

import (
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/cordboard/cordboard/rules/internal/keyindex"
)

// RuleSet is the rules, or the triggers, at one point. It is indexed, so that its cost follows the
// rules that can match a call and not the rules that exist.
type RuleSet struct {
	rules   []*Rule
	entries []entry // in the order that they run
	repeats bool    // some rule has several entries
	zone    *time.Location
	// escapes is set if some of the triggers pass over the numbers on the escape list.
	escapes func(number string) bool

	tests     []test  // by entry
	longer    []int32 // by entry, if the set repeats: the same trigger's entry before it, or -1
	indexes   []fieldIndex
	unindexed []int32
}

// Empty reports whether the set has no rule.
func (s *RuleSet) Empty() bool { return len(s.entries) == 0 }

// test is what is left to check of an entry that the index has found. It is small, and apart from the
// entry, so that a rule that does not match costs little memory traffic.
type test struct {
	terms     []term
	condition *expression
}

// fieldIndex lists, for each key of one field, the entries filed under it.
type fieldIndex struct {
	field           *field
	exact, prefixes postings
	prefixLengths   uint64
}

// postings maps keys to the positions of entries.
type postings struct {
	// lone has the keys of digits that one entry has to itself, which in a large set is nearly all.
	lone keyindex.Map
	rest map[string][]int32
}

func (p *postings) add(text string, position int32) {
	if p.rest == nil {
		p.rest = map[string][]int32{}
	}
	p.rest[text] = append(p.rest[text], position)
}

func (p *postings) seal() {
	shared := map[string][]int32{}
	for text, positions := range p.rest {
		if key, packs := keyindex.TryPack(text); packs && len(positions) == 1 {
			p.lone.Add(key, keyindex.Value{positions[0]})
		} else {
			shared[text] = positions
		}
	}
	p.rest = shared
}

func (p *postings) appendTo(dst []int32, text string) []int32 {
	if key, packs := keyindex.TryPack(text); packs {
		if value, found := p.lone.Find(key); found {
			return append(dst, value[0])
		}
	}
	return append(dst, p.rest[text]...)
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
	s.hashLongTerms()
	s.linkRepeats()
	crowding := func(t term) (most int) {
		for _, k := range t.keys {
			most = max(most, uses[fieldKey{t.field, k}])
		}
		return most
	}
	s.tests = make([]test, len(s.entries))
	for i, e := range s.entries {
		s.tests[i].condition = e.rule.condition
		if len(e.terms) == 0 {
			s.unindexed = append(s.unindexed, int32(i))
			continue
		}
		rarest, least := 0, math.MaxInt
		for j, t := range e.terms {
			if crowd := crowding(t); crowd < least {
				rarest, least = j, crowd
			}
		}
		s.file(e.terms[rarest], int32(i))
		s.tests[i].terms = slices.Concat(e.terms[:rarest], e.terms[rarest+1:])
	}
	for i := range s.indexes {
		s.indexes[i].exact.seal()
		s.indexes[i].prefixes.seal()
	}
}

// hashLongTerms makes a term cost the same however many keys it has. A trigger's entries share its keys.
func (s *RuleSet) hashLongTerms() {
	const scanned = 16
	sets := map[*key]*keySet{}
	for _, e := range s.entries {
		for i, t := range e.terms {
			if len(t.keys) <= scanned {
				continue
			}
			if sets[&t.keys[0]] == nil {
				sets[&t.keys[0]] = newKeySet(t.keys)
			}
			e.terms[i].hashed = sets[&t.keys[0]]
		}
	}
}

func (s *RuleSet) linkRepeats() {
	if !s.repeats {
		return
	}
	latest := map[*Rule]int32{}
	for i, e := range s.entries {
		before, repeated := latest[e.rule]
		if !repeated {
			before = -1
		}
		s.longer = append(s.longer, before)
		latest[e.rule] = int32(i)
	}
}

// isIndexedBy reports whether one of the assignments can change which entries the index finds.
func (s *RuleSet) isIndexedBy(assignments []assignment) bool {
	return slices.ContainsFunc(assignments, func(set assignment) bool {
		return slices.ContainsFunc(s.indexes, func(index fieldIndex) bool { return index.field == set.field })
	})
}

func (s *RuleSet) file(t term, position int32) {
	i := slices.IndexFunc(s.indexes, func(index fieldIndex) bool { return index.field == t.field })
	if i < 0 {
		i, s.indexes = len(s.indexes), append(s.indexes, fieldIndex{field: t.field})
	}
	index := &s.indexes[i]
	for _, k := range t.keys {
		if k.prefix {
			index.prefixes.add(k.text, position)
			index.prefixLengths |= 1 << len(k.text)
		} else {
			index.exact.add(k.text, position)
		}
	}
}

// candidates appends, in running order, the positions of the entries whose filed term the call meets.
func (s *RuleSet) candidates(dst []int32, call *Call) []int32 {
	dst = append(dst, s.unindexed...)
	for i := range s.indexes {
		index := &s.indexes[i]
		value := index.field.key(call)
		dst = index.exact.appendTo(dst, value)
		for lengths := index.prefixLengths & (2<<len(value) - 1); lengths != 0; lengths &= lengths - 1 {
			dst = index.prefixes.appendTo(dst, value[:bits.TrailingZeros64(lengths)])
		}
	}
	if len(dst) > 1 {
		slices.Sort(dst)
		dst = slices.Compact(dst)
	}
	return dst
}
