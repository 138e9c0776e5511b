package rules

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/cordboard/cordboard/dsl"
)

// Rule is a compiled rule or trigger.
type Rule struct {
	Name string
	Pos  dsl.Pos
	// NoAnswerTimer is how long a no-answer trigger lets the call ring.
	NoAnswerTimer time.Duration

	keyword   string
	priority  int
	condition *expression // what must hold besides the terms, if anything
	actions   actions
}

func (r *Rule) String() string { return r.keyword + " " + r.Name }

// precedence orders the rules at a point, lowest first. A plain rule uses only the last place.
type precedence [4]int

// entry is a rule's place in a RuleSet. A trigger has one for each length among its digit strings.
type entry struct {
	rule       *Rule
	terms      []term
	precedence precedence
}

var priorityType = intType(-1_000_000, 1_000_000)

func (c *compiler) compileRules() {
	first := map[string]dsl.Pos{}
	for _, d := range c.rules {
		name := d.Keyword.Lower() + " " + d.Name.Lower()
		if at, taken := first[name]; taken {
			c.duplicate(d.Name.Value, d.Keyword.Lower(), at)
			continue
		}
		first[name] = d.Name.Pos
		c.compileRule(d)
	}
	for at := range pointCount {
		c.order(&c.policy.rules[at], c.checkFileOrder)
		c.order(&c.policy.triggers[at], c.checkTriggerTie)
	}
}

func (c *compiler) compileRule(d *dsl.Rule) {
	faults := c.Count()
	c.value(d.Name.Value, &valueType{kind: nameKind}, d.Keyword.Lower())
	r := &Rule{Name: d.Name.Text, Pos: d.Name.Pos, keyword: d.Keyword.Lower()}
	terms, sound := []term(nil), true
	if d.Condition != nil {
		terms, r.condition, sound = c.compileCondition(d.Condition)
	}
	at, known := c.point(d.Point)
	if !known {
		return
	}
	r.actions = c.compileActions(d, at)
	s := c.settings(r.keyword, d.Name, d.Settings)
	priority, _ := s.typed("priority", priorityType)
	r.priority = priority.Int

	set, entries := &c.policy.rules[at], []entry{{r, terms, precedence{3: -r.priority}}}
	if r.keyword == "trigger" {
		set, entries = &c.policy.triggers[at], c.triggerEntries(s, entries[0], at)
	} else {
		s.finish()
	}
	if c.Count() == faults && sound {
		set.rules, set.entries = append(set.rules, r), append(set.entries, entries...)
	}
}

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
	// Sorting by a field that every entry tests leaves only neighbours to compare.
	shared := sharedField(entries)
	var sorted []keyed
	for i := range entries {
		keys := []key{{}}
		if shared != nil {
			keys = entries[i].termOn(shared).keys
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

// sharedField returns the field with the most distinct keys among those that every entry tests.
func sharedField(entries []entry) (best *field) {
	most := 0
	for _, candidate := range entries[0].terms {
		distinct := map[key]bool{}
		for i := range entries {
			t := entries[i].termOn(candidate.field)
			if t == nil {
				distinct = nil
				break
			}
			for _, k := range t.keys {
				distinct[k] = true
			}
		}
		if len(distinct) > most {
			best, most = candidate.field, len(distinct)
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
