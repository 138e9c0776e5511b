package engine

import "testing"

func TestDeferredWorkRunsOnceByUrgencyAndThenInTurn(t *testing.T) {
	s, order := New(0, nil), ""
	note := func(urgency Urgency, name string) *Deferred { return s.Defer(urgency, func() { order += name }) }
	first, a, last := note(First, "F"), note(InTurn, "a"), note(Last, "L")
	b := s.Defer(InTurn, func() {
		order += "b"
		first.Request()
	})
	for _, d := range []*Deferred{last, b, a, b, first} {
		d.Request()
	}
	s.Settle()
	s.Settle()
	if order != "FbFaL" {
		t.Error(order)
	}
}
