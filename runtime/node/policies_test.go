package node_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
	"github.com/cordboard/cordboard/runtime/traffic"
	"github.com/cordboard/cordboard/store"
)

func blockRule(cause int) string {
	return fmt.Sprintf(`rule block at analysed_info { when call.called startsWith "900" then release cause %d }`, cause)
}

func (r *running) reloadWith(files ...string) admin.Activation {
	r.t.Helper()
	Write(r.t, r.config.Policy, files...)
	activation, err := r.Reload()
	Must(r.t, err)
	return activation
}

func wantPremiumCause(p *Peer, cause string) {
	p.SendISUP(isup.IAM, 99, "called", "9005550100")
	p.SendISUP(isup.RLC, p.ExpectISUP(isup.REL, "cause", cause))
	p.Sync()
}

func TestNoCallIsLostWhileThePolicyReloads(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	calls := []traffic.Call{
		{Trunk: "EO1", Called: "6193300100"}, {Trunk: "EO1", Called: "6193300142"},
		{Trunk: "EO1", Called: "2125550100", Carrier: "0222"}, {Trunk: "EO1", Called: "6195550100"},
	}
	var answered, ended, inFlight atomic.Int64
	var stop atomic.Bool
	network, err := traffic.Connect(t.Context(), n.Policy(), n.Status().Listening[0], traffic.Handlers{Ended: func(o traffic.Outcome) *traffic.Call {
		if vacant := o.Called == "6195550100"; o.Answered == vacant || vacant != (o.Cause == 1) {
			t.Errorf("%+v", o)
		}
		ended.Add(1)
		if o.Answered {
			answered.Add(1)
		}
		if stop.Load() {
			inFlight.Add(-1)
			return nil
		}
		return &calls[ended.Load()%4]
	}})
	Must(t, err)
	defer network.Close()
	inFlight.Store(200)
	_, err = network.Place(slices.Repeat(calls, 50)...)
	Must(t, err)
	for i := range 30 {
		n.reloadWith("block.cord", blockRule(i+1))
		target := ended.Load() + 200
		Eventually(t, "calls go on", func() bool { return ended.Load() > target })
	}
	stop.Store(true)
	Eventually(t, "only the active generation is left", func() bool { return inFlight.Load() == 0 && len(n.Status().InUse) == 1 })
	if stored, _ := n.Generations(); len(bills(t, n.config.Data)) != int(answered.Load()) || len(stored) != 20 {
		t.Errorf("%d calls were answered, and %d generations are stored", answered.Load(), len(stored))
	}
}

func TestABadPolicyChangesNothing(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t, "block.cord", blockRule(21)))
	before := n.Status()
	Write(t, n.config.Policy, "block.cord", blockRule(999))
	client, err := admin.Find(n.config.Data)
	Must(t, err)
	_, err = client.Reload()
	if problem, ok := errors.AsType[*admin.Problem](err); !ok || len(problem.Diagnostics) != 1 || problem.Diagnostics[0].Line != 1 {
		t.Fatalf("the reload gave %v", err)
	}
	wantPremiumCause(n.neighbour(eo1), "21")

	n = n.restart()
	wantPremiumCause(n.neighbour(eo1), "21")
	if after := n.Status(); after.Hash != before.Hash || after.Generation != 1 || after.PolicyTrouble == "" {
		t.Errorf("%+v", after)
	}
	wantIn(t, n.log.String(), "running the last good generation", "block.cord:1:")

	_, err = node.Start(node.Config{Policy: n.config.Policy, Data: filepath.Join(t.TempDir(), "new")})
	if _, ok := errors.AsType[dsl.Diagnostics](err); !ok {
		t.Errorf("a first start gave %v", err)
	}
}

func TestRollbackHoldsAcrossARestart(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	if _, err := n.Rollback(0); err == nil {
		t.Error("the first generation was rolled back")
	}
	second, again := n.reloadWith("block.cord", blockRule(21)), n.reloadWith()
	n.reloadWith("block.cord", blockRule(22))
	back, err := n.Rollback(0)
	if err != nil || back.Hash != second.Hash || again.Changed || again.Number != 2 {
		t.Fatalf("%+v, %+v, %v", again, back, err)
	}
	n = n.restart()
	p := n.neighbour(eo1)
	wantPremiumCause(p, "21")
	for generation, cause := range []string{"1", "21", "22"} {
		_, err = n.Rollback(uint64(generation + 1))
		Must(t, err)
		wantPremiumCause(p, cause)
	}
	if _, err := n.Rollback(9); err == nil {
		t.Error("a generation that never was is active")
	}
}

func TestARemovedTrunkKeepsItsLinkUntilItsCallEnds(t *testing.T) {
	t.Parallel()
	const extra = "trunk %s { dpc 245-16-%d  cics 1..4  routing_context %[2]d }\ntable TOPEACAR { cardigs rtelist\n0333 %[1]s }"
	n := start(t, tandem(t, "extra.cord", fmt.Sprintf(extra, "OLD", 6)))
	old, callee := n.neighbour(6), n.neighbour(eo1)
	answer(old, callee, 1, "6192200100")
	n.reloadWith("extra.cord", fmt.Sprintf(extra, "NEW", 7))
	callee.SendISUP(isup.IAM, 50, "called", "1", "carrier", "0333")
	callee.SendISUP(isup.RLC, callee.ExpectISUP(isup.REL, "cause", "34"))
	callee.Sync()

	n = n.restart()
	old, callee = n.neighbour(6), n.neighbour(eo1)
	answer(n.neighbour(7), callee, 1, "6192200100")
	hangUp(old, callee, 1)
	old.ExpectClose()
	if got := bills(t, n.config.Data); len(got) != 1 || got[0].Generation != 1 {
		t.Errorf("%+v", got)
	}
}

func TestWatchPicksUpEdits(t *testing.T) {
	t.Parallel()
	n := startWith(t, node.Config{Policy: tandem(t), Data: t.TempDir(), M3UA: "tcp://127.0.0.1:0", Watch: true})
	Write(t, n.config.Policy, "block.cord", blockRule(21))
	Eventually(t, "the edit is loaded", func() bool { return n.Status().Generation == 2 })
	wantPremiumCause(n.neighbour(eo1), "21")
}

func TestStopReleasesOnlyUnansweredCallsAndDrainWaits(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	caller, callee := n.neighbour(eo2), n.neighbour(eo1)
	answer(caller, callee, 1, "6192200100")
	caller.SendISUP(isup.IAM, 2, "called", "6192200100")
	callee.ExpectISUP(isup.IAM)
	n = n.restart()
	if cic := caller.ExpectISUP(isup.REL, "cause", "41"); cic != 2 || len(n.Calls(9)) != 1 {
		t.Fatalf("circuit %d was released, and %+v recovered", cic, n.Calls(9))
	}
	caller, callee = n.neighbour(eo2), n.neighbour(eo1)
	for _, p := range []*Peer{caller, callee} { // neither confirmed the REL
		p.SendISUP(isup.RLC, p.ExpectISUP(isup.RSC))
	}
	drained, done := context.WithCancel(t.Context())
	go func() { n.Drain(t.Context()); done() }()
	Eventually(t, "the node drains", func() bool { return n.Status().Refusing != "" })
	wantPremiumCause(caller, "41")
	if drained.Err() != nil {
		t.Error("the drain did not wait")
	}
	hangUp(caller, callee, 1)
	Eventually(t, "the drain ends", func() bool { return drained.Err() != nil })
}

func TestRestoringALiveBackupClosesItsCalls(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	caller, callee := n.neighbour(eo2), n.neighbour(eo1)
	answer(caller, callee, 1, "6192200100")
	hangUp(caller, callee, 1)
	answer(caller, callee, 2, "6192200101")
	var backup bytes.Buffer
	Must(t, admin.Backup(&backup, n.config.Data))
	config := n.config
	config.Data = t.TempDir()
	Must(t, store.Restore(config.Data, &backup))
	restored := startWith(t, config).restart()
	restored.neighbour(eo2).ExpectISUP(isup.GRS, "circuits", "24")
	if got := bills(t, config.Data); len(got) != 2 || got[0].Estimated || !got[1].Estimated {
		t.Errorf("%+v", got)
	}
}

func TestAPINeedsItsTokenAndNamesBadFields(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	for _, c := range []struct {
		method, path string
		token        bool
		status       int
		body         string
	}{
		{"GET", "/readyz", false, 200, "ready"},
		{"GET", "/metrics", false, 200, "cordboard_calls 0"},
		{"GET", "/api/v1/status", false, 401, "token"},
		{"POST", "/api/v1/policy/reload", false, 401, "token"},
		{"GET", "/api/v1/status", true, 200, `"point_code":"245-16-1"`},
		{"GET", "/api/v1/calls?limit=x", true, 400, "limit must be"},
		{"GET", "/api/v1/billing?format=xml", true, 400, "format must be"},
		{"GET", "/api/v1/billing?format=csv", true, 200, "sequence,call,"},
	} {
		if got, body := n.request(c.method, c.path, c.token); got != c.status || !strings.Contains(body, c.body) {
			t.Errorf("%s %s: %d %.200s", c.method, c.path, got, body)
		}
	}
	if info, err := os.Stat(filepath.Join(n.config.Data, admin.TokenFile)); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the token's file: %v, %v", info, err)
	}
	if _, err := node.Start(n.config); !errors.Is(err, store.ErrLocked) {
		t.Errorf("a second node gave %v", err)
	}
	if code, _ := n.request("GET", "/readyz", false); code != 200 {
		t.Error("the second node disturbed the first")
	}
}
