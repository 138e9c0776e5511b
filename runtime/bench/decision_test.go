package bench

import (
	"fmt"
	"testing"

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
