package traffic

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cordboard/cordboard/examples"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
)

var ported = Call{Trunk: "EO1", Called: "6193300142"}

// aim starts the tandem example, with one more file, and a generator for it.
func aim(t *testing.T, extra string) (*node.Node, *Generator) {
	t.Helper()
	t.Parallel()
	policy := t.TempDir()
	Must(t, os.CopyFS(policy, examples.Tandem()))
	Must(t, os.WriteFile(filepath.Join(policy, "extra.cord"), []byte(extra), 0o600))
	n, err := node.Start(node.Config{Policy: policy, Data: t.TempDir(), M3UA: "tcp://127.0.0.1:0", Admin: "127.0.0.1:0"})
	Must(t, err)
	t.Cleanup(func() { Must(t, n.Stop()) })
	g, err := NewGenerator(t.Context(), n.Policy(), n.Status().Listening[0])
	Must(t, err)
	t.Cleanup(g.Close)
	return n, g
}

// hundred is a load of so many calls.
func hundred(calls ...Call) Load {
	return Load{Calls: calls, Rate: 1000, Duration: 100 * time.Millisecond, Patience: time.Minute}
}

func TestEveryCallThatIsDueIsAccountedFor(t *testing.T) {
	n, g := aim(t, "")
	tally := NewTally()
	Must(t, g.Offer(t.Context(), hundred(ported, Call{Trunk: "EO2", Called: "2125550100"}), tally))
	r := tally.Report()
	if r.Counts != (Counts{Due: 100, Answered: 50, Refused: 50}) || !slices.Equal(r.Refusals, []Refusal{{1, 50}}) ||
		r.Forwarded.Count != 50 || r.Setup.Count != 100 || r.Late.Count != 100 {
		t.Errorf("%+v", r)
	}
	if s := n.Status(); s.Attempts != 100 || s.Billed != 50 {
		t.Errorf("the node saw %d calls and billed %d", s.Attempts, s.Billed)
	}
}

func TestCallsThatFindNoCircuitAreCountedAndTheRestAreReleased(t *testing.T) {
	n, g := aim(t, "trunk SMALL { dpc 245-16-9 cics 1..24 routing_context 9 }")
	tally := NewTally()
	Must(t, g.Offer(t.Context(), hundred(Call{Trunk: "SMALL", Called: ported.Called, Hold: time.Hour}), tally))
	if c, s := tally.Counts(), n.Status(); c != (Counts{Due: 100, Answered: 24, Unsent: 76}) || s.Calls != 0 || s.Billed != 24 {
		t.Errorf("%+v; the node has %d calls and billed %d", c, s.Calls, s.Billed)
	}
}

// A generator that timed calls from their sending would show this stall in no call at all.
func TestAStallIsInTheDelayOfEveryCallThatFellDueInIt(t *testing.T) {
	const stall = 300 * time.Millisecond
	_, g := aim(t, "")
	tally, caller := NewTally(), g.network.exchanges[ported.Trunk]
	caller.mu.Lock()
	go func() {
		for g.tally.Load() != tally {
			time.Sleep(time.Millisecond)
		}
		time.Sleep(2 * stall)
		caller.mu.Unlock()
	}()
	Must(t, g.Offer(t.Context(), hundred(ported), tally))
	r := tally.Report()
	if least := stall.Microseconds() / 2; r.Answered != 100 || r.Late.P50 < least || r.Forwarded.P50 < least || r.Setup.P50 < least {
		t.Errorf("%+v", r)
	}
}

func TestACallThatGetsNoAnswerIsGivenUpAndTimed(t *testing.T) {
	n, g := aim(t, "")
	callee := g.network.exchanges["CLEC"]
	callee.mu.Lock()
	clear(callee.circuits) // it now ignores every message
	callee.mu.Unlock()
	tally, load := NewTally(), hundred(ported)
	load.Patience = 3 * time.Second
	Must(t, g.Offer(t.Context(), load, tally))
	if r := tally.Report(); r.Counts != (Counts{Due: 100, Ignored: 100}) || r.Setup.P50 < load.Patience.Microseconds() || n.Status().Calls != 0 {
		t.Errorf("%+v", r)
	}
}

func TestALoadEndsWhenItIsCancelledOrTheNodeGoes(t *testing.T) {
	n, g := aim(t, "")
	load := hundred(Call{Trunk: ported.Trunk, Called: ported.Called, Hold: time.Hour})
	load.Duration = time.Hour
	interrupted := func(ctx context.Context, interrupt func()) error {
		tally, offered := NewTally(), make(chan error, 1)
		go func() { offered <- g.Offer(ctx, load, tally) }()
		for tally.Counts().Answered == 0 && len(offered) == 0 {
			time.Sleep(time.Millisecond)
		}
		interrupt()
		return <-offered
	}
	if err := interrupted(context.WithCancel(t.Context())); err != nil || n.Status().Calls != 0 {
		t.Errorf("%v, and %d calls are left", err, n.Status().Calls)
	}
	if err := interrupted(t.Context(), func() { Must(t, n.Stop()) }); err == nil || !strings.Contains(err.Error(), "lost its connection") {
		t.Error(err)
	}
}

func TestABadLoadIsRefusedBeforeAnyCall(t *testing.T) {
	n, g := aim(t, "")
	for want, spoil := range map[string]func(*Load){
		"rate must be from 1 to 1000000":     func(l *Load) { l.Rate = math.NaN() },
		"duration must be above 0":           func(l *Load) { l.Duration = 25 * time.Hour },
		"patience must be above 0":           func(l *Load) { l.Patience = 0 },
		"no call to place":                   func(l *Load) { l.Calls = nil },
		`called number "61x"`:                func(l *Load) { l.Calls[1].Called = "61x" },
		"needs a called number":              func(l *Load) { l.Calls[1].Called = "" },
		"3 or 4 digits":                      func(l *Load) { l.Calls[1].Carrier = "22" },
		"holding time":                       func(l *Load) { l.Calls[1].Hold = -1 },
		"EO9; there are CLEC, EO1, EO2, IXC": func(l *Load) { l.Calls[1].Trunk = "EO9" },
	} {
		load := hundred(ported, ported)
		spoil(&load)
		if err := g.Offer(t.Context(), load, NewTally()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
	if attempts := n.Status().Attempts; attempts != 0 {
		t.Errorf("%d calls were placed", attempts)
	}
}

func TestLatenciesOfKnownDelays(t *testing.T) {
	h := newHistogram()
	for delay := range time.Duration(999) {
		h.add((delay + 1) * time.Microsecond)
	}
	h.add(5 * time.Millisecond)
	l := h.summary()
	want := []Bucket{{2, 1}, {4, 2}, {8, 4}, {16, 8}, {32, 16}, {64, 32}, {128, 64}, {256, 128}, {512, 256}, {1024, 488}, {2048, 0}, {4096, 0}, {8192, 1}}
	if l.Count != 1000 || l.P50 != 500 || l.P90 != 900 || l.P99 != 990 || l.Max/10 != 500 || !slices.Equal(l.Buckets, want) {
		t.Errorf("%+v", l)
	}
}
