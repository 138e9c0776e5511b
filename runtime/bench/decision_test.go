package bench

import (
	"fmt"
	"testing"
	"time"

	"github.com/cordboard/cordboard/rules"
)

func eachSize(b *testing.B, run func(*testing.B, *workload)) {
	b.Helper()
	for _, size := range sizes {
		b.Run(fmt.Sprintf("rules=%d/rows=%d", size.rules, size.rows), func(b *testing.B) {
			w, err := newWorkload(size.rules, size.rows)
			if err != nil {
				b.Fatal(err)
			}
			run(b, w)
		})
	}
}

func BenchmarkDecision(b *testing.B) {
	eachSize(b, func(b *testing.B, w *workload) {
		d := newDecider(w)
		b.ResetTimer()
		nanos, err := d.nanosPerCall(b.N)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(nanos, "ns/op")
	})
}

// BenchmarkEvaluator is the part of a decision that is spent in the policy.
func BenchmarkEvaluator(b *testing.B) {
	eachSize(b, func(b *testing.B, w *workload) {
		var eval rules.Evaluator
		var call rules.Call
		codes, portable, ported := w.policy.Table("HNPACODE"), w.policy.Table("PORTNUMS"), w.policy.Table("PORTED")
		lrn := ported.Column("lrn")
		for b.Loop() {
			call.Called, call.Calling = w.nextCall()
			eval.Lookup(codes, call.Called)
			eval.Decide(w.policy.Rules(rules.AnalysedInfo), &call)
			eval.Lookup(portable, call.Called)
			row, _ := eval.Lookup(ported, call.Called)
			if _, found := eval.Lookup(codes, row.Cell(lrn).Text); !found {
				b.Fatal("a call found no route")
			}
		}
	})
}

func TestWorkloadRoutesEveryCall(t *testing.T) {
	w, err := newWorkload(sizes[0].rules, sizes[0].rows)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := newDecider(w).nanosPerCall(3); err != nil {
		t.Fatal(err)
	}
}

// BenchmarkUnservedCall compares calls on a trunk group that could have operator service with calls on
// one that could not, in turns.
func BenchmarkUnservedCall(b *testing.B) {
	var deciders [2]*decider
	var spent [2]time.Duration
	for i, datafill := range []string{"", "table ISUPTRK { grpkey\nIN }\n"} {
		w, err := newWorkload(sizes[0].rules, sizes[0].rows, datafill)
		if err != nil {
			b.Fatal(err)
		}
		deciders[i] = newDecider(w)
	}
	for b.Loop() {
		for i, d := range deciders {
			began := time.Now()
			if _, err := d.round(); err != nil {
				b.Fatal(err)
			}
			spent[i] += time.Since(began)
		}
	}
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "ratio")
	b.ReportMetric(float64(spent[1]-spent[0])/float64(b.N*len(deciders[0].iams)), "extra-ns/call")
}
