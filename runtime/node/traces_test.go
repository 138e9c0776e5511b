package node_test

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
	"github.com/cordboard/cordboard/runtime/offline"
	"github.com/cordboard/cordboard/runtime/traffic"
)

const premiumRule = "rule premium at analysed_info {\n when call.called startsWith \"900\"\n then release cause 21\n}\n"

func describe(steps []admin.Step) string {
	var text strings.Builder
	for _, s := range steps {
		if s.From != "" {
			fmt.Fprintf(&text, "%s>%s %s\n", s.From, s.To, s.Name)
		} else {
			fmt.Fprintf(&text, "%s %s: %s %s:%d\n", s.Name, s.Outcome, s.Detail, s.File, s.Line)
		}
	}
	return text.String()
}

// replay saves a trace's calls as tests in a copy of the policy, and runs them there.
func (r *running) replay(trace uint64, files ...string) (text string, failures []string) {
	r.t.Helper()
	var saved strings.Builder
	Must(r.t, r.client().SaveTrace(&saved, trace, admin.PolicyTest))
	folder := r.t.TempDir()
	Must(r.t, os.CopyFS(folder, os.DirFS(r.config.Policy)))
	suite := must(offline.Load(Write(r.t, folder, append(files, "traced_test.cord", saved.String())...)))(r.t)
	results := suite.Run(offline.Options{Run: regexp.MustCompile(`^call \d+, from`)})
	if matched := must(r.client().Trace(trace))(r.t).Matched; len(results) != matched {
		r.t.Fatalf("%d calls gave %d tests", matched, len(results))
	}
	for _, result := range results {
		if !result.Passed {
			failures = append(failures, result.Failure.Error())
		}
	}
	return saved.String(), failures
}

func (r *running) wantReplayed(trace uint64, wanted ...string) {
	r.t.Helper()
	text, failures := r.replay(trace)
	wantIn(r.t, text, wanted...)
	if len(failures) > 0 || strings.Contains(text, "does not pass") {
		r.t.Errorf("%s\n%s", strings.Join(failures, "\n"), text)
	}
}

func TestATraceFollowsOnlyItsCalls(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t, "premium.cord", premiumRule))
	client, caller, callee, recipient := n.client(), n.neighbour(eo1), n.neighbour(eo2), n.neighbour(clec)
	n.awaitReach("CLEC", "reachable")
	byNumber := must(client.StartTrace(admin.TraceRequest{Number: "6193300142", Limit: 1}))(t)
	byTrunk := must(client.StartTrace(admin.TraceRequest{Trunk: "eo2"}))(t)
	answer(caller, recipient, 1, "6193300142")
	answer(caller, callee, 2, "6193300100")
	hangUp(caller, recipient, 1)
	answer(caller, recipient, 1, "6193300142") // one too many

	var steps []admin.Step
	Must(t, client.FollowTrace(t.Context(), byNumber.ID, func(s admin.Step) { steps = append(steps, s) }))
	wantIn(t, describe(steps), "rule premium missed: ", "premium.cord:1", "PORTED matched: 6193300142  lrn 6197770000 ported.csv:2")
	const ladder = "EO1>CHCGIL01T IAM\nCHCGIL01T>CLEC IAM\nCLEC>CHCGIL01T ANM\nCHCGIL01T>EO1 ANM\nEO1>CHCGIL01T REL\nCHCGIL01T>EO1 RLC\nCHCGIL01T>CLEC REL\nCLEC>CHCGIL01T RLC\n"
	if got := describe(slices.DeleteFunc(steps, func(s admin.Step) bool { return s.From == "" })); got != ladder {
		t.Error(got)
	}
	if calls := must(client.Trace(byTrunk.ID))(t).Calls; len(calls) != 1 || calls[0].ID != 2 {
		t.Errorf("%+v", calls)
	}
	wantIn(t, describe(must(client.Call(2))(t).Steps), "RTEREF matched: 2  rtelist [EO2] routing.cord:13")

	var capture bytes.Buffer
	Must(t, client.SaveTrace(&capture, byNumber.ID, admin.Pcap))
	file := filepath.Join(Write(t, t.TempDir(), "trace.pcap", capture.String()), "trace.pcap")
	frames := Tshark(t, file, "isup && !_ws.malformed", "m3ua.protocol_data_opc", "isup.message_type", "isup.called")
	want := []string{"16060418 1 6193300142", "16060417 1 6197770000", "16060420 9", "16060417 9", "16060418 12", "16060417 16", "16060417 12", "16060420 16"}
	if !slices.Equal(frames, want) {
		t.Error(frames)
	}
}

func TestADownloadedTestRepeatsItsCall(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t, "premium.cord", premiumRule+"table C7UPTMR { parmname parmval\nT7 1s }"))
	caller, recipient := n.neighbour(eo1), n.neighbour(clec)
	n.awaitReach("CLEC", "reachable")
	trace := must(n.client().StartTrace(admin.TraceRequest{}))(t).ID
	answer(caller, recipient, 1, "6193300142")
	hangUp(caller, recipient, 1)
	answer(caller, caller, 7, "6192200100")
	hangUp(caller, caller, 7)
	for called, cause := range map[string]string{"9005550100": "21", "6193300100": "34"} {
		caller.SendISUP(isup.IAM, 1, "called", called, "calling", "6192200100", "restricted", "true", "oli", "27")
		caller.SendISUP(isup.RLC, caller.ExpectISUP(isup.REL, "cause", cause))
	}
	caller.SendISUP(isup.IAM, 1, "called", "6197770100", "continuity", "previous")
	caller.SendISUP(isup.COT, 1)
	caller.SendISUP(isup.RLC, caller.ExpectISUP(isup.REL, "cause", "102"))
	n.wantReplayed(trace, "EO2 is down", "cic 7", "expect REL to EO1 { cause 102", "expect billing", "restricted true  oli 27")

	if _, failures := n.replay(trace, "premium.cord", strings.Replace(premiumRule, "21", "31", 1)); len(failures) != 2 {
		t.Errorf("with another cause and timer, two should fail: %v", failures)
	}
}

func TestADownloadedTestSaysWhatItLacks(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	caller, recipient := n.neighbour(eo1), n.neighbour(clec)
	n.awaitReach("CLEC", "reachable")
	load(t, n.config.Data, "6193305000,6197770000", false)
	trace := must(n.client().StartTrace(admin.TraceRequest{}))(t).ID
	answer(caller, recipient, 1, "6193305000")
	text, failures := n.replay(trace, "more.cord", "table PORTED { tn lrn\n6193305000 6197770000 }")
	wantIn(t, text, "does not pass as it stands", "Add this row to PORTED: 6193305000 6197770000")
	if len(failures) > 0 {
		t.Error(failures)
	}
}

func TestATracedCallHasItsQuery(t *testing.T) {
	t.Parallel()
	database := start(t, example(t, "portability/database"))
	policy := example(t, "portability")
	office := string(must(os.ReadFile(filepath.Join(policy, "office.cord")))(t))
	n := start(t, Write(t, policy, "office.cord", strings.Replace(office, "tcp://127.0.0.1:2906", database.Status().Listening[0], 1)))
	caller, recipient := n.neighbour(eo1), n.neighbour(clec)
	n.awaitReach("SCP", "reachable")
	trace := must(n.client().StartTrace(admin.TraceRequest{Trunk: "EO1"}))(t).ID
	caller.SendISUP(isup.IAM, 1, "called", "6193300142")
	caller.SendISUP(isup.IAM, 2, "called", "6193307123")
	for range 2 {
		recipient.ExpectISUP(isup.IAM, "called", "6197770000")
	}
	for call := range uint64(2) {
		if ladder := describe(must(n.client().Call(call + 1))(t).Steps); strings.Count(ladder, ">SCP QUERY") != 1 || strings.Count(ladder, "SCP>SNDGCA01T ANSWER") != 1 {
			t.Error(ladder)
		}
	}
	n.wantReplayed(trace, "expect QUERY to SCP { number 6193307123", "SCP sends ANSWER { lrn 6197770000")
}

// Each example flow is played on a live node, and the tests made of those calls must pass offline.
func TestOperatorsCallsAreRepeated(t *testing.T) {
	t.Parallel()
	n := start(t, example(t, "operator-services"))
	trace := must(n.client().StartTrace(admin.TraceRequest{}))(t).ID
	player := must(traffic.NewPlayer(t.Context(), n.Policy(), n.Status().Listening[0], n.client()))(t)
	defer player.Close()
	for _, flow := range must(offline.Load(n.config.Policy))(t).Run(offline.Options{}) {
		if cues := flow.Cues(); !slices.ContainsFunc(cues, func(c offline.Cue) bool { return c.Pause.Seconds() > 2 }) {
			Must(t, player.Play(t.Context(), cues, func(offline.Cue) {}))
		}
	}
	n.wantReplayed(trace, "OP1 does login", "expect presented at OP1", "OP1 does float", "expect outpulse at ")
}

// placeCalls keeps some ported calls in flight until enough are done.
func placeCalls(t testing.TB, n *node.Node) func(calls int) {
	const inFlight = 256
	call, ended, done := traffic.Call{Trunk: "EO1", Called: "6193300142", Calling: "6192200100"}, 0, make(chan int, 1)
	wanted := make(chan int, 1)
	var total int
	network := must(traffic.Connect(t.Context(), n.Policy(), n.Status().Listening[0], traffic.Handlers{Ended: func(o traffic.Outcome) *traffic.Call {
		if ended == 0 {
			total = <-wanted
		}
		ended++
		if !o.Answered {
			t.Errorf("a call failed with cause %d", o.Cause)
		}
		if ended+inFlight <= total {
			return &call
		}
		if ended == total {
			ended = 0
			done <- total
		}
		return nil
	}}))(t)
	t.Cleanup(network.Close)
	return func(calls int) {
		wanted <- calls
		must(network.Place(slices.Repeat([]traffic.Call{call}, inFlight)...))(t)
		<-done
	}
}

func TestAClientThatDoesNotReadIsDroppedAndCallsGoOn(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	must(n.client().StartTrace(admin.TraceRequest{Limit: 1000}))(t)
	slow := must(net.Dial("tcp", n.file(admin.AddressFile)))(t)
	defer slow.Close()
	Must(t, slow.(*net.TCPConn).SetReadBuffer(4096))
	Must(t, n.prepare("GET /api/v1/traces/1/steps", n.file(admin.TokenFile), "").Write(slow))
	placeCalls(t, n.Node)(3000)
	Eventually(t, "the client is dropped", func() bool { return strings.Contains(n.log.String(), "cut short") })
	if status, kept := n.Status(), must(n.client().Calls(admin.CallQuery{Ended: true}))(t); status.Billed != 3000 || len(kept) != 500 {
		t.Errorf("%d billed, and %d kept", status.Billed, len(kept))
	}
	wantIn(t, describe(must(n.client().Call(1))(t).Steps), "CLEC>CHCGIL01T RLC") // the trace keeps it
}
