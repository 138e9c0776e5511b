package rules

import (
	"cmp"
	"slices"
	"sort"
)

// reach is the calls that an entry's terms let through, in a form that is quick to compare. It has one
// term for each field, in the order of the fields' names. A term's keys are sorted, and none covers another.
type reach []term

// reachOf also reports whether any call can meet all the terms.
func reachOf(terms []term) (r reach, possible bool) {
	for _, t := range terms {
		keys := fewestKeys(slices.Clone(t.keys))
		if earlier := r.on(t.field); earlier != nil {
			keys = commonKeys(earlier.keys, keys)
			earlier.keys = keys
		} else {
			r = append(r, term{field: t.field, keys: keys})
		}
		if len(keys) == 0 {
			return nil, false
		}
	}
	slices.SortFunc(r, func(a, b term) int { return cmp.Compare(a.field.name, b.field.name) })
	return r, true
}

// on returns the term on a field, or nil if the field may have any value.
func (r reach) on(f *field) *term {
	for i := range r {
		if r[i].field == f {
			return &r[i]
		}
	}
	return nil
}

// size is the cost of reading the reach once.
func (r reach) size() int {
	size := 1
	for _, t := range r {
		size += len(t.keys)
	}
	return size
}

// covers reports whether every value that meets the other key meets this one.
func (k key) covers(other key) bool { return k.matches(other.text) && (k.prefix || !other.prefix) }

// compareKeys puts the keys that a prefix covers right after it.
func compareKeys(a, b key) int {
	switch {
	case a.text != b.text || a.prefix == b.prefix:
		return cmp.Compare(a.text, b.text)
	case a.prefix:
		return -1
	default:
		return 1
	}
}

// fewestKeys sorts keys in place, and drops those that another covers.
func fewestKeys(keys []key) []key {
	slices.SortFunc(keys, compareKeys)
	kept := keys[:0]
	for _, k := range keys {
		if len(kept) == 0 || !kept[len(kept)-1].covers(k) {
			kept = append(kept, k)
		}
	}
	return kept
}

// anyCovers reports whether one of a reach's keys covers a key. Only the last that sorts before it can.
func anyCovers(keys []key, k key) bool {
	after := sort.Search(len(keys), func(i int) bool { return keys[i].text > k.text })
	return after > 0 && keys[after-1].covers(k)
}

// commonKeys returns the keys of the values that meet both lists.
func commonKeys(these, those []key) (common []key) {
	for _, k := range these {
		if anyCovers(those, k) {
			common = append(common, k)
		}
	}
	for _, k := range those {
		if anyCovers(these, k) {
			common = append(common, k)
		}
	}
	return fewestKeys(common)
}

// effort keeps a search in proportion to its input. Whether rules overlap can take a comparison of every
// pair, and only rules that were made to defeat the indexes use it all up.
type effort struct{ left int }

const (
	baseEffort    = 5_000_000
	effortPerKey  = 200
	effortMessage = "5,000,000 comparisons, and 200 for each rule and value"
)

func effortFor(size int) effort { return effort{baseEffort + effortPerKey*size} }

func (e *effort) spend(steps int) { e.left -= steps }

func (e *effort) exhausted() bool { return e.left < 0 }
