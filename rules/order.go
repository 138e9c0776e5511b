package rules

import (
	"fmt"
	"slices"

	"github.com/cordboard/cordboard/dsl"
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
	rivals := rivalsOf(peers, func(r *Rule) (source, effect string) { return r.Pos.File, r.actions.text })
	search := c.findClashes(rivals, func(a, b *entry) {
		c.Report(b.rule.Pos, "rule-order", fmt.Sprintf("the order of this rule and %s, at %s, would depend on their files' names; give one a priority",
			a.rule.Name, c.Where(a.rule.Pos)))
	})
	// A rule that sets a field can make any other rule match.
	for _, f := range fieldsByKeys(rivals) {
		var setters []*rival
		for _, r := range rivals {
			if r.rule.sets(f) {
				setters = append(setters, r)
			}
		}
		_, testers := splitByTerm(rivals, f)
		search.join(setters, testers, nil)
	}
	c.doubtUnfinished(search, peers)
}

// overlappingPairs visits pairs of entries that one call might match, the earlier first. Each entry that
// overlaps another rule's is in some pair.
func (c *compiler) overlappingPairs(peers []entry, visit func(a, b *entry)) {
	if len(peers) > 1 {
		rivals := rivalsOf(peers, func(r *Rule) (source, effect string) { return r.Name, r.Name })
		c.doubtUnfinished(c.findClashes(rivals, visit), peers)
	}
}

// rivalsOf leaves out the entries that no call can meet.
func rivalsOf(peers []entry, describe func(*Rule) (source, effect string)) (rivals []*rival) {
	for i := range peers {
		calls, possible := reachOf(peers[i].terms)
		if possible {
			source, effect := describe(peers[i].rule)
			rivals = append(rivals, &rival{&peers[i], i, calls, source, effect})
		}
	}
	return rivals
}

func (c *compiler) findClashes(rivals []*rival, clash func(first, second *entry)) *clashSearch {
	size := 0
	for _, r := range rivals {
		size += r.calls.size()
	}
	search := &clashSearch{effort: effortFor(size), reporter: &c.Reporter, clash: clash}
	search.join(rivals, rivals, fieldsByKeys(rivals))
	return search
}

// doubtUnfinished warns of a search that stopped at its limit. The policy may well be sound, so it compiles.
func (c *compiler) doubtUnfinished(search *clashSearch, peers []entry) {
	if !search.exhausted() {
		return
	}
	first := peers[0].rule
	message := fmt.Sprintf("%v and %d others have the same priority, and to prove that their order is of no account would take more than %s; give them priorities",
		first, len(peers)-1, effortMessage)
	c.policy.doubts = append(c.policy.doubts, doubt{"incomplete-check", message, []dsl.Pos{first.Pos, c.policy.Office.Pos}})
}
