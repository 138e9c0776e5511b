package bench

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing/fstest"
	"time"

	"github.com/cordboard/cordboard/rules"
)

// Workload is a policy of some size, and calls spread evenly over all its rules and rows.
type Workload struct {
	policy *rules.Policy
	calls  []rules.Call
	next   int
	eval   rules.Evaluator

	codes, portable, ported *rules.Table
	route, list, lrn        rules.Column
}

// NewWorkload makes a policy whose rules screen by calling number, and whose rows are nine tenths
// ported numbers and one tenth office codes. Every call meets one rule's condition, and is ported.
func NewWorkload(ruleCount, rowCount int) (*Workload, error) {
	const distinctCalls, routes, firstCode = 1 << 20, 50, 200_000
	random, codeCount := rand.New(rand.NewPCG(1, 2)), rowCount/10
	var text, codes, ported strings.Builder
	text.WriteString(`office BENCH { point_code 1-1-1 }
trunk OUT { dpc 1-1-2 cics 1..24 routing_context 1 }
table HNPACODE from "codes.csv"
table PORTED from "ported.csv"
table C7GTTYPE { gttname
LRNGTT }
`)
	for i := range routes {
		fmt.Fprintf(&text, "table RTEREF { rte rtelist\n %d [OUT] }\n", i)
	}
	for npa := firstCode / 1000; npa <= (firstCode+codeCount)/1000; npa++ {
		fmt.Fprintf(&text, "table PORTNUMS { lnpkey gttname\n %d LRNGTT }\n", npa)
	}
	for i := range ruleCount {
		fmt.Fprintf(&text, "rule screen%d at analysed_info { when call.calling startsWith \"%d\" && call.oli > 20 && len(call.called) == 10 then release cause 21 }\n", i, firstCode+i)
	}
	codes.WriteString("fromdigs,rte\n")
	for i := range codeCount {
		fmt.Fprintf(&codes, "%d,%d\n", firstCode+i, random.IntN(routes))
	}
	number := func(i int) string { return fmt.Sprintf("%d%04d", firstCode+i%codeCount, i/codeCount*1009) }
	ported.WriteString("tn,lrn\n")
	for i := range rowCount - codeCount {
		fmt.Fprintf(&ported, "%s,%d0000\n", number(i), firstCode+random.IntN(codeCount))
	}
	p, err := rules.Compile(fstest.MapFS{
		"bench.cord": {Data: []byte(text.String())}, "codes.csv": {Data: []byte(codes.String())}, "ported.csv": {Data: []byte(ported.String())},
	})
	if err != nil {
		return nil, err
	}
	w := &Workload{policy: p, codes: p.Table("HNPACODE"), portable: p.Table("PORTNUMS"), ported: p.Table("PORTED")}
	w.route, w.list, w.lrn = w.codes.Column("rte"), p.Table("RTEREF").Column("rtelist"), w.ported.Column("lrn")
	for range distinctCalls {
		digits := fmt.Sprintf("%s%d0100", number(random.IntN(rowCount-codeCount)), firstCode+random.IntN(ruleCount))
		w.calls = append(w.calls, rules.Call{Called: digits[:10], Calling: digits[10:]})
	}
	return w, nil
}

// Decide makes the next call's decision as the engine does: translation, the rules, portability, and
// translation again. It returns nil if the call finds no route.
func (w *Workload) Decide() *rules.RouteList {
	call := &w.calls[w.next%len(w.calls)]
	w.next++
	if w.translate(call.Called) == nil || w.eval.Decide(w.policy.Rules(rules.AnalysedInfo), call).Verb != rules.Continue {
		return nil
	}
	_, portable := w.eval.Lookup(w.portable, call.Called)
	row, ported := w.eval.Lookup(w.ported, call.Called)
	if !portable || !ported {
		return nil
	}
	return w.translate(row.Cell(w.lrn).Text)
}

func (w *Workload) translate(number string) *rules.RouteList {
	row, found := w.eval.Lookup(w.codes, number)
	if !found {
		return nil
	}
	return row.Cell(w.route).Target.Cell(w.list).Routes
}

// Scaling compares a decision under 10 rules and 1,000 rows with one under 10,000 and a million.
type Scaling struct {
	SmallNanos float64 `json:"small_ns"`
	LargeNanos float64 `json:"large_ns"`
	Ratio      float64 `json:"ratio"`
}

// Decisions times the two policies in turns, and takes the median round of each.
func Decisions() (Scaling, error) {
	const rounds, perRound = 9, 200_000
	var workloads [2]*Workload
	var nanos [2][]float64
	for i, size := range [2][2]int{{10, 1000}, {10_000, 1_000_000}} {
		var err error
		if workloads[i], err = NewWorkload(size[0], size[1]); err != nil {
			return Scaling{}, err
		}
	}
	for range rounds {
		for i, w := range workloads {
			began := time.Now()
			for range perRound {
				if w.Decide() == nil {
					return Scaling{}, fmt.Errorf("call %d found no route", w.next)
				}
			}
			nanos[i] = append(nanos[i], float64(time.Since(began))/perRound)
		}
	}
	slices.Sort(nanos[0])
	slices.Sort(nanos[1])
	small, large := nanos[0][rounds/2], nanos[1][rounds/2]
	return Scaling{small, large, large / small}, nil
}
