package rules

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/dsl"
)

// The searches are compared with the meaning of the terms: every call of a small world is tried on each entry.

// everyCall has all numbers of up to three digits from 1 and 2, and a 3 after each, in two fields.
func everyCall() (calls []Call) {
	numbers := []string{""}
	for i := 0; len(numbers[i]) < 3; i++ {
		numbers = append(numbers, numbers[i]+"1", numbers[i]+"2")
	}
	for _, number := range numbers {
		numbers = append(numbers, number+"3")
	}
	for _, called := range numbers {
		for _, calling := range numbers {
			calls = append(calls, Call{Called: called, Calling: calling})
		}
	}
	return calls
}

func randomEntries(random *rand.Rand) []entry {
	entries := make([]entry, 2+random.IntN(12))
	for i := range entries {
		r := &Rule{Name: fmt.Sprint(i), Pos: dsl.Pos{File: fmt.Sprint(random.IntN(3))}}
		r.actions.text = fmt.Sprint(random.IntN(4))
		entries[i].rule = r
		for range random.IntN(5) {
			t := term{field: []*field{calledField, callingField}[random.IntN(2)]}
			for range 1 + random.IntN(3) {
				text := fmt.Sprintf("%d%d%d", 1+random.IntN(2), 1+random.IntN(2), 1+random.IntN(2))
				t.keys = append(t.keys, key{text: text[:1+random.IntN(3)], prefix: random.IntN(2) == 0})
			}
			entries[i].terms = append(entries[i].terms, t)
		}
	}
	return entries
}

// callsOf says, for each entry, which of the calls it matches.
func callsOf(entries []entry, calls []Call) [][]bool {
	matches := make([][]bool, len(entries))
	for i, e := range entries {
		for _, call := range calls {
			matches[i] = append(matches[i], !slices.ContainsFunc(e.terms, func(t term) bool { return !t.holds(&call) }))
		}
	}
	return matches
}

// compareCalls reports whether some call is in both sets, and whether all of the second are in the first.
func compareCalls(a, b []bool) (share, covers bool) {
	covers = true
	for i := range a {
		share = share || a[i] && b[i]
		covers = covers && (a[i] || !b[i])
	}
	return share, covers
}

func TestEveryClashingRuleIsFoundAndNoOther(t *testing.T) {
	random, calls := rand.New(rand.NewPCG(4, 6)), everyCall()
	for round := range 300 {
		entries := randomEntries(random)
		matches := callsOf(entries, calls)
		clashes := func(a, b int) bool {
			share, _ := compareCalls(matches[a], matches[b])
			x, y := entries[a].rule, entries[b].rule
			return share && x.Pos.File != y.Pos.File && x.actions.text != y.actions.text
		}
		position := func(e *entry) int { return slices.IndexFunc(entries, func(o entry) bool { return o.rule == e.rule }) }
		named := map[int]bool{}
		rivals := rivalsOf(entries, func(r *Rule) (source, effect string) { return r.Pos.File, r.actions.text })
		newCompiler(nil).findClashes(rivals, func(first, second *entry) {
			a, b := position(first), position(second)
			named[a], named[b] = true, true
			if a >= b || !clashes(a, b) {
				t.Fatalf("round %d: %v and %v do not clash in that order", round, first.terms, second.terms)
			}
		})
		for a := range entries {
			for b := range entries {
				if clashes(a, b) && !named[a] {
					t.Fatalf("round %d: %v clashes with %v, and is not named", round, entries[a].terms, entries[b].terms)
				}
			}
		}
	}
}

func TestTheFirstEntryThatCoversAnotherIsFound(t *testing.T) {
	random, calls := rand.New(rand.NewPCG(4, 7)), everyCall()
	for round := range 300 {
		entries := randomEntries(random)
		matches := callsOf(entries, calls)
		tree := newDeciders(entries)
		for b, e := range entries {
			terms, possible := reachOf(e.terms)
			if possible != slices.Contains(matches[b], true) {
				t.Fatalf("round %d: %v is taken as possible: %v", round, e.terms, possible)
			}
			if !possible {
				continue
			}
			want := slices.IndexFunc(matches[:b], func(earlier []bool) bool {
				_, covers := compareCalls(earlier, matches[b])
				return covers
			})
			if want < 0 {
				want = tree.none
			}
			if got := tree.firstOver(terms, nil); got != want {
				t.Fatalf("round %d: entry %d is first covered by %d, and the search says %d", round, b, want, got)
			}
			tree.add(terms, nil, b)
		}
	}
}

// gridOf makes side times side entries, each for one called and one calling prefix, in three files.
func gridOf(side int) (entries []entry) {
	for i := range side * side {
		r := &Rule{Name: fmt.Sprint(i), Pos: dsl.Pos{File: fmt.Sprint(i % 3)}}
		r.actions.text = r.Name
		called := newTerm(calledField, true, []string{fmt.Sprint(1000 + i%side)})
		calling := newTerm(callingField, true, []string{fmt.Sprint(1000 + i/side)})
		entries = append(entries, entry{rule: r, terms: []term{called, calling}})
	}
	return entries
}

func TestSearchesSpendInStepWithTheRules(t *testing.T) {
	spent := func(side int) (onClashes, onShadows int) {
		entries := gridOf(side)
		allowed := effortFor(3 * len(entries)).left
		rivals := rivalsOf(entries, func(r *Rule) (source, effect string) { return r.Pos.File, r.actions.text })
		search := newCompiler(nil).findClashes(rivals, func(a, b *entry) { t.Errorf("%v and %v clash", a.terms, b.terms) })
		tree := newDeciders(entries)
		for i, r := range rivals {
			tree.firstOver(r.calls, nil)
			tree.add(r.calls, nil, i)
		}
		return allowed - search.left, allowed - tree.left
	}
	clashes, shadows := spent(30)
	moreClashes, moreShadows := spent(60)
	if moreClashes > 5*clashes || moreShadows > 5*shadows {
		t.Errorf("four times the rules take %d steps for %d to find clashes, and %d for %d to find shadows", moreClashes, clashes, moreShadows, shadows)
	}
}

func TestASearchThatStopsAtItsLimitIsAWarning(t *testing.T) {
	c := newCompiler(nil)
	c.policy = mustCompile(t, "p.cord", "rule r at analysed_info { when call.oli == 1 then accept }")
	c.doubtUnfinished(&clashSearch{effort: effort{left: -1}}, c.policy.Rules(AnalysedInfo).entries)
	isIncomplete := func(d dsl.Diagnostic) bool { return d.Code == "incomplete-check" }
	if warnings := c.policy.Lint(); c.Count() > 0 || !slices.ContainsFunc(warnings, isIncomplete) {
		t.Errorf("the errors are %v, and the warnings %v", c.Err(), warnings)
	}
}

func TestAWideTableIsRefused(t *testing.T) {
	var columns strings.Builder
	for i := range maxColumns {
		fmt.Fprintf(&columns, "c%d int default 1\n", i)
	}
	_, err := CompileFiles(dsl.FilesOf(map[string]string{"p.cord": "office O { point_code 1-1-1 }\nschema S { key k int\n" + columns.String() + "}"}))
	if err == nil || !strings.Contains(err.Error(), "p.cord:1026:1: a table has at most 1024 columns") {
		t.Errorf("got %v", err)
	}
}
