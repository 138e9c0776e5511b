package rules

import (
	"fmt"
	"slices"
	"strconv"
)

// findShadowedRules looks for a rule that an earlier one always decides ahead of.
func (l *linter) findShadowedRules(set *RuleSet) {
	assigned := map[*field]bool{}
	for _, r := range set.rules {
		for _, a := range r.actions.assignments {
			assigned[a.field] = true
		}
	}
	unshadowed := map[*Rule]int{}
	for _, e := range set.entries {
		unshadowed[e.rule]++
	}
	deciders := newDeciders(set.entries)
	for position, e := range set.entries {
		calls, possible := reachOf(e.terms)
		if !possible {
			continue
		}
		first := deciders.firstOver(calls, nil)
		if e.rule.condition != nil && len(assigned) == 0 {
			first = min(first, deciders.firstOver(calls, e.rule.condition))
		}
		if deciders.exhausted() {
			l.warn("incomplete-check", "the search for shadowed rules stopped here, at its limit of "+effortMessage, e.rule.Pos, l.policy.Office.Pos)
			return
		}
		if first < position && set.entries[first].rule != e.rule {
			unshadowed[e.rule]--
			if unshadowed[e.rule] == 0 {
				l.warnShadowed(e.rule, set.entries[first].rule)
			}
		}
		testsAssigned := slices.ContainsFunc(calls, func(t term) bool { return assigned[t.field] })
		if e.rule.alwaysDecides() && !testsAssigned {
			deciders.add(calls, e.rule.condition, position)
		}
	}
}

func (l *linter) warnShadowed(r, by *Rule) {
	if l.wants("shadowed-rule", r.Pos) {
		l.warn("shadowed-rule", fmt.Sprintf("%v never runs: %v, at %s, decides all its calls first", r, by, l.findings.Where(by.Pos)), r.Pos)
	}
}

// alwaysDecides reports whether no later rule runs once this one has matched.
func (r *Rule) alwaysDecides() bool {
	mayFail := r.actions.number != nil && !r.actions.number.isConstant()
	return r.actions.decision.Verb != Continue && r.Query == nil && !mayFail
}

// deciders are the entries so far that end their set. They form a tree for each condition, with a term on
// each branch, so a search walks only the terms that cover the entry in hand.
type deciders struct {
	effort
	none     int // a position after all entries
	roots    map[*expression]*decider
	branches map[branchName]*decider
	byKey    map[branchKey][]*decider
	uses     map[key]int
}

type decider struct {
	keys  []key // of the term that leads here
	first int   // the position of the first entry that has just the terms on the way here
}

type branchName struct {
	from  *decider
	field *field
	keys  string
}

type branchKey struct {
	from  *decider
	field *field
	key   key
}

func newDeciders(entries []entry) *deciders {
	d := &deciders{
		none:     len(entries),
		roots:    map[*expression]*decider{},
		branches: map[branchName]*decider{},
		byKey:    map[branchKey][]*decider{},
		uses:     map[key]int{},
	}
	size := 0
	for _, e := range entries {
		size += reach(e.terms).size()
		for _, t := range e.terms {
			for _, k := range t.keys {
				d.uses[k]++
			}
		}
	}
	d.effort = effortFor(size)
	return d
}

func (d *deciders) add(calls reach, condition *expression, position int) {
	if d.roots[condition] == nil {
		d.roots[condition] = &decider{first: d.none}
	}
	at := d.roots[condition]
	for _, t := range calls {
		at = d.branch(at, t)
	}
	at.first = min(at.first, position)
}

func (d *deciders) branch(from *decider, t term) *decider {
	var spelt []byte
	for _, k := range t.keys {
		spelt = strconv.AppendQuote(spelt, k.text)
		spelt = strconv.AppendBool(spelt, k.prefix)
	}
	name := branchName{from, t.field, string(spelt)}
	if known := d.branches[name]; known != nil {
		return known
	}
	next := &decider{keys: t.keys, first: d.none}
	d.branches[name] = next
	for _, k := range t.keys {
		place := branchKey{from, t.field, k}
		d.byKey[place] = append(d.byKey[place], next)
	}
	return next
}

// firstOver returns the position of the first entry with a condition whose terms cover all the calls.
func (d *deciders) firstOver(calls reach, condition *expression) int {
	if root := d.roots[condition]; root != nil {
		return d.search(root, calls)
	}
	return d.none
}

func (d *deciders) search(from *decider, calls reach) int {
	first := from.first
	for i, t := range calls {
		for _, next := range d.candidates(from, t) {
			if !d.exhausted() && d.coversAll(next.keys, t.keys) {
				first = min(first, d.search(next, calls[i+1:]))
			}
		}
	}
	return first
}

// candidates returns the branches that cover a term's rarest key. No other can cover the term.
func (d *deciders) candidates(from *decider, t term) []*decider {
	rarest := slices.MinFunc(t.keys, func(a, b key) int { return d.uses[a] - d.uses[b] })
	var found []*decider
	if !rarest.prefix {
		found = append(found, d.byKey[branchKey{from, t.field, rarest}]...)
	}
	for length := range len(rarest.text) + 1 {
		prefix := key{text: rarest.text[:length], prefix: true}
		found = append(found, d.byKey[branchKey{from, t.field, prefix}]...)
	}
	d.spend(len(t.keys) + len(found))
	return found
}

func (d *deciders) coversAll(wide, narrow []key) bool {
	for _, k := range narrow {
		d.spend(1)
		if !anyCovers(wide, k) {
			return false
		}
	}
	return true
}
