package node_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func TestHitsAreCountedAndAnOldPolicyIsLetGo(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t, "premium.cord", premiumRule))
	caller, first := n.neighbour(eo1), weak.Make(n.Policy().Table("HNPACODE"))
	for _, called := range []string{"9005550100", "9005550101", "6197770100"} {
		caller.SendISUP(isup.IAM, 1, "called", called)
		caller.SendISUP(isup.RLC, caller.ExpectISUP(isup.REL))
	}
	outline, hits := must(n.client().Outline())(t), ""
	for _, line := range must(n.client().Excerpt("routing.cord", 5, 9))(t).Lines {
		if line.Hits != nil {
			hits += fmt.Sprintf("%d:%d ", line.Number, *line.Hits)
		}
	}
	if outline.Rules[0].Hits != 2 || hits != "5:0 6:1 12:0 13:0 " ||
		!slices.Contains(outline.Tables, admin.TableHits{Name: "HNPACODE", File: "routing.cord", Line: 4, Rows: 3, Reached: 1, Hits: 1}) {
		t.Errorf("%+v, and the lines %s", outline, hits)
	}

	Write(t, n.config.Policy, "premium.cord", "\n\n"+premiumRule)
	must(n.Reload())(t)
	Eventually(t, "the first policy is collected", func() bool { runtime.GC(); return first.Value() == nil })
	wantIn(t, describe(must(n.client().Call(1))(t).Steps), "rule premium matched: release cause 21 premium.cord:1")
	if rule := must(n.client().Outline())(t).Rules[0]; rule.Hits != 0 || rule.Line != 3 {
		t.Errorf("%+v", rule)
	}
}

func TestEveryRowOfAPolicyHasItsLine(t *testing.T) {
	t.Parallel()
	n := start(t, example(t, "operator-services"))
	for name := range n.Policy().Source() {
		counted := map[int]bool{}
		for from, length := 1, 1; from <= length; from += 7 {
			excerpt := must(n.client().Excerpt(name, from, 7))(t)
			for _, line := range excerpt.Lines {
				counted[line.Number], length = line.Hits != nil, excerpt.Length
			}
		}
		for row := range n.Policy().OwnRows() {
			if at := n.Policy().Locate(row.Pos()); at.File == name && !counted[at.Line] {
				t.Errorf("%v has no count", at)
			}
		}
	}
}
