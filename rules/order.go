package rules

import (
	"cmp"
	"fmt"
	"slices"
)

// order sorts and indexes a set, and shows checkTie each run of entries with the same precedence.
func (c *compiler) order(set *RuleSet, checkTie func(peers []entry)) {
	set.zone, set.repeats = c.policy.Office.Zone, len(set.entries) > len(set.rules)
	slices.SortStableFunc(set.entries, func(a, b entry) int { return slices.Compare(a.precedence[:], b.precedence[:]) })
	for rest := set.entries; len(rest) > 0; {
		size := 1
		for size < len(rest) && rest[size].precedence == rest[0].precedence {
			size++
		}
		checkTie(rest[:size])
		rest = rest[size:]
	}
	set.buildIndex()
}

// checkFileOrder refuses rules in different files whose order could change what happens to a call.
func (c *compiler) checkFileOrder(peers []entry) {
	if peers[0].rule.Pos.File == peers[len(peers)-1].rule.Pos.File {
		return
	}
	clash := func(a, b *entry) {
		if a.rule.Pos.File != b.rule.Pos.File && a.rule.actions.text != b.rule.actions.text {
			c.Report(b.rule.Pos, "rule-order", fmt.Sprintf("the order of this rule and %s, at %s, would depend on their files' names; give one a priority",
				a.rule.Name, c.Where(a.rule.Pos)))
		}
	}
	c.overlappingPairs(peers, clash)
	// A rule that sets a field can make any other rule match.
	for i := range peers {
		for j := 0; len(peers[i].rule.actions.assignments) > 0 && j < len(peers) && !c.Full(); j++ {
			if peers[i].rule.actions.changes(peers[j].terms) {
				clash(&peers[min(i, j)], &peers[max(i, j)])
			}
		}
	}
}

// overlappingPairs visits the pairs of entries that one call might match, the earlier first.
func (c *compiler) overlappingPairs(entries []entry, visit func(a, b *entry)) {
	type keyed struct {
		text  string
		entry int
	}
	// Sorting by the field that tells most entries apart leaves only neighbours to compare.
	shared := sharedField(entries)
	var sorted []keyed
	for i := range entries {
		keys := []key{{}}
		if t := entries[i].termOn(shared); t != nil {
			keys = t.keys
		}
		for _, k := range keys {
			sorted = append(sorted, keyed{k.text, i})
		}
	}
	slices.SortStableFunc(sorted, func(a, b keyed) int { return cmp.Compare(a.text, b.text) })
	for i, a := range sorted {
		for _, b := range sorted[i+1:] {
			if !(key{a.text, true}).matches(b.text) || c.Full() {
				break
			}
			first, second := &entries[min(a.entry, b.entry)], &entries[max(a.entry, b.entry)]
			if first.rule != second.rule && !disjoint(first.terms, second.terms) {
				visit(first, second)
			}
		}
	}
}

// sharedField returns the field that the entries test for the most distinct keys.
func sharedField(entries []entry) (best *field) {
	distinct := map[*field]map[key]bool{}
	for i := range entries {
		for _, t := range entries[i].terms {
			if distinct[t.field] == nil {
				distinct[t.field] = map[key]bool{}
			}
			for _, k := range t.keys {
				distinct[t.field][k] = true
			}
			if len(distinct[t.field]) > len(distinct[best]) {
				best = t.field
			}
		}
	}
	return best
}

func (e *entry) termOn(f *field) *term {
	if i := slices.IndexFunc(e.terms, func(t term) bool { return t.field == f }); i >= 0 {
		return &e.terms[i]
	}
	return nil
}
