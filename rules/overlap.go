package rules

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"github.com/cordboard/cordboard/dsl"
)

// rival is an entry that may clash with another: one that a call can meet too, and that differs from it
// in both source and effect.
type rival struct {
	*entry
	position       int
	calls          reach
	source, effect string
}

func (a *rival) differsFrom(b *rival) bool { return a.source != b.source && a.effect != b.effect }

// clashSearch finds rivals that clash, without comparing every pair. It splits two lists by the keys of one
// field after another, and drops each part in which no two rivals differ.
type clashSearch struct {
	effort
	reporter *dsl.Reporter
	clash    func(first, second *entry)
}

// fieldsByKeys lists the fields that rivals test. The one that tells most of them apart is first.
func fieldsByKeys(rivals []*rival) []*field {
	distinct := map[*field]map[key]bool{}
	for _, r := range rivals {
		for _, t := range r.calls {
			if distinct[t.field] == nil {
				distinct[t.field] = map[key]bool{}
			}
			for _, k := range t.keys {
				distinct[t.field][k] = true
			}
		}
	}
	return slices.SortedFunc(maps.Keys(distinct), func(a, b *field) int {
		return cmp.Or(len(distinct[b])-len(distinct[a]), cmp.Compare(a.name, b.name))
	})
}

func (s *clashSearch) stopped() bool { return s.exhausted() || s.reporter.Full() }

// join reports a clash for each of those that has one among these. Only the given fields can still part them.
func (s *clashSearch) join(these, those []*rival, fields []*field) {
	if len(these) == 0 || len(those) == 0 || s.stopped() {
		return
	}
	s.spend(len(these) + len(those))
	delegates := representatives(these)
	if !anyDiffer(delegates, those) {
		return
	}
	if len(fields) == 0 {
		s.report(delegates, those)
		return
	}
	f, rest := fields[0], fields[1:]
	theseFree, theseBound := splitByTerm(these, f)
	thoseFree, thoseBound := splitByTerm(those, f)
	s.join(theseFree, those, rest)
	s.join(theseBound, thoseFree, rest)
	if len(theseBound) > 0 && len(thoseBound) > 0 {
		s.joinByKey(fileByKey(theseBound, f), fileByKey(thoseBound, f), rest)
	}
}

// joinByKey joins the rivals under each key with those of the other list that the key covers.
func (s *clashSearch) joinByKey(these, those filing, fields []*field) {
	s.spend(len(these.keys) + len(those.keys))
	var lastThese, lastThose []*rival
	join := func(a, b []*rival) {
		// Rivals that share a long list of keys need be compared only once.
		if !slices.Equal(a, lastThese) || !slices.Equal(b, lastThose) {
			lastThese, lastThose = a, b
			s.join(a, b, fields)
		}
	}
	for _, k := range slices.Compact(slices.Clone(these.keys)) {
		join(these.at(k), those.coveredBy(k))
	}
	for _, k := range slices.Compact(slices.Clone(those.keys)) {
		join(these.coveredBy(k)[len(these.at(k)):], those.at(k))
	}
}

func (s *clashSearch) report(delegates, those []*rival) {
	for _, b := range those {
		for _, a := range delegates {
			switch {
			case !a.differsFrom(b) || s.stopped():
			case a.position < b.position:
				s.clash(a.entry, b.entry)
			default:
				s.clash(b.entry, a.entry)
			}
		}
	}
}

// representatives picks a few rivals, such that whoever differs from any of the list differs from one of them.
// No three share a source or an effect, so nobody can be like all of five.
func representatives(rivals []*rival) []*rival {
	const enough = 5
	chosen := make([]*rival, 0, enough)
	for _, r := range rivals {
		sources, effects, twin := 0, 0, false
		for _, other := range chosen {
			if other.source == r.source {
				sources++
			}
			if other.effect == r.effect {
				effects++
			}
			twin = twin || other.source == r.source && other.effect == r.effect
		}
		if !twin && sources < 2 && effects < 2 {
			chosen = append(chosen, r)
		}
		if len(chosen) == enough {
			break
		}
	}
	return chosen
}

func anyDiffer(these, those []*rival) bool {
	return slices.ContainsFunc(those, func(b *rival) bool { return slices.ContainsFunc(these, b.differsFrom) })
}

// splitByTerm parts the rivals that take any value of a field from those that have a term on it.
func splitByTerm(rivals []*rival, f *field) (free, bound []*rival) {
	for _, r := range rivals {
		if r.calls.on(f) == nil {
			free = append(free, r)
		} else {
			bound = append(bound, r)
		}
	}
	return free, bound
}

// filing has a rival once for each of its keys on some field, in the order of the keys.
type filing struct {
	keys   []key
	rivals []*rival
}

func fileByKey(rivals []*rival, f *field) (filed filing) {
	type card struct {
		key   key
		rival *rival
	}
	var cards []card
	for _, r := range rivals {
		for _, k := range r.calls.on(f).keys {
			cards = append(cards, card{k, r})
		}
	}
	slices.SortFunc(cards, func(a, b card) int {
		return cmp.Or(compareKeys(a.key, b.key), a.rival.position-b.rival.position)
	})
	for _, c := range cards {
		filed.keys = append(filed.keys, c.key)
		filed.rivals = append(filed.rivals, c.rival)
	}
	return filed
}

func (f filing) at(k key) []*rival { return f.run(k, func(other key) bool { return other == k }) }

// coveredBy returns the rivals at a key, and then those at the longer keys that it covers.
func (f filing) coveredBy(k key) []*rival { return f.run(k, k.covers) }

func (f filing) run(from key, belongs func(key) bool) []*rival {
	start, _ := slices.BinarySearchFunc(f.keys, from, compareKeys)
	length := sort.Search(len(f.keys)-start, func(i int) bool { return !belongs(f.keys[start+i]) })
	return f.rivals[start : start+length]
}
