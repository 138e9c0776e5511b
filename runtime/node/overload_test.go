package node

import (
	"log/slog"
	"testing"
	"time"
)

func TestOnlyALastingDelayIsOverload(t *testing.T) {
	var g overloadGauge
	for _, step := range []struct {
		at, input, disk time.Duration // in milliseconds
		want            bool
	}{
		{0, 500, 0, false}, {900, 0, 500, false}, {950, 10, 10, false}, // a hiccup
		{1000, 60, 60, false}, {2000, 60, 60, true},
		{2100, 10, 10, false}, {2200, 200, 0, true}, // within the episode it follows at once
		{3300, 10, 10, false}, {3400, 200, 0, false},
	} {
		now := time.Unix(1e9, 0).Add(step.at * time.Millisecond)
		g.observe(now, step.input*time.Millisecond)
		if got := g.overloaded(now, step.disk*time.Millisecond, slog.New(slog.DiscardHandler)); got != step.want {
			t.Errorf("%+v: got %v", step, got)
		}
	}
}
