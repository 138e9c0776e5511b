package main

import (
	"strings"
	"testing"
)

func TestAllGiveTheSameAnswers(t *testing.T) {
	w := newWorkload(100, 4000, 2000)
	all, err := newContenders(w)
	if err != nil {
		t.Fatal(err)
	}
	answers, err := agreed(w, all)
	if err != nil {
		t.Fatal(err)
	}
	kinds := map[string]int{}
	for i, a := range answers {
		switch {
		case a.cause == vacant:
			kinds["vacant"]++
		case a.cause != 0:
			kinds["screened"]++
		case a.number != w.calls[i].Called:
			kinds["ported"]++
		default:
			kinds["plain"]++
		}
	}
	if len(kinds) != 4 {
		t.Errorf("the calls miss a branch of the policy: %v", kinds)
	}

	// The scan reads the workload's own map, so it alone sees this change.
	clear(w.ported)
	if _, err := agreed(w, all); err == nil || !strings.Contains(err.Error(), "expr scan answers") {
		t.Errorf("a difference gave %v", err)
	}
}
