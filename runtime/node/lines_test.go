package node_test

import (
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func (s *seat) dial(line, keys string) {
	s.t.Helper()
	s.do(admin.Command{Verb: "off_hook", Line: line}, admin.Command{Verb: "dial", Line: line, Keys: keys})
}

func (s *seat) awaitTone(signal string) {
	s.t.Helper()
	for heard := ""; heard != signal; {
		heard = s.await("tone").Signal
	}
}

func TestWhatLinesHaveSetAndAreDoingSurvivesAKill(t *testing.T) {
	t.Parallel()
	const home, mail, desk, colleague, lobby = "6192200100", "6192200199", "6192202001", "6192202002", "6192202003"
	binary, policy, data := buildBinary(t), example(t, "business-group"), t.TempDir()
	p := launch(t, binary, policy, data)
	far, lines := p.neighbour(t, 2), &seat{Client: p.Client, t: t, name: "LINES"}
	far.Sync()
	lines.dial(home, "*723135550100")
	talking := far.ExpectISUP(isup.IAM, "called", "3135550100")
	far.SendISUP(isup.ANM, talking)
	lines.awaitTone("confirmation")
	lines.do(admin.Command{Verb: "message_waiting", Line: mail, Number: lobby})
	lines.await("accepted")
	lines.do(admin.Command{Verb: "off_hook", Line: colleague})
	lines.dial(desk, "2002")
	lines.awaitTone("busy")
	lines.do(admin.Command{Verb: "on_hook", Line: desk})
	lines.dial(desk, "*66")
	lines.awaitTone("confirmation")
	lines.do(admin.Command{Verb: "on_hook", Line: desk}, admin.Command{Verb: "message_waiting", Line: mail, Number: desk})
	lines.await("accepted")
	must(p.Reload())(t)

	Must(t, p.Process.Kill())
	_ = p.Wait()
	p = launch(t, binary, policy, data)
	far, lines = p.neighbour(t, 2), &seat{Client: p.Client, t: t, name: "LINES"}
	far.Sync()
	lines.do(admin.Command{Verb: "audit", Line: lobby})
	if e := lines.await("lamp"); e.Status != "on" {
		t.Errorf("the lamp is %+v", e)
	}
	lines.do(admin.Command{Verb: "on_hook", Line: colleague})
	if e := lines.await("ring"); e.Line != desk || e.Signal != "callback" {
		t.Errorf("the ring is %+v", e)
	}
	lines.do(admin.Command{Verb: "on_hook", Line: home})
	far.SendISUP(isup.RLC, far.ExpectISUP(isup.REL, "cause", "16"))
	far.SendISUP(isup.IAM, 100, "called", home)
	far.ExpectISUP(isup.IAM, "called", "3135550100", "original_called", home)
	if records := bills(t, data); len(records) != 1 || records[0].Calling != home {
		t.Errorf("%+v", records)
	}
}

func TestATraceOfLinesCallsReplays(t *testing.T) {
	t.Parallel()
	const home, desk, colleague = "6192200100", "6192202001", "6192202002"
	n := start(t, example(t, "business-group"))
	far, lines := n.neighbour(2), &seat{Client: n.client(), t: t, name: "LINES"}
	n.awaitReach("TANDEM", "reachable")
	trace := must(n.client().StartTrace(admin.TraceRequest{}))(t).ID
	lines.dial(home, "313")
	lines.do(admin.Command{Verb: "dial", Line: home, Keys: "5550100"})
	far.SendISUP(isup.ANM, far.ExpectISUP(isup.IAM, "called", "3135550100"))
	far.Sync()
	lines.do(admin.Command{Verb: "on_hook", Line: home})
	far.SendISUP(isup.RLC, far.ExpectISUP(isup.REL))
	far.SendISUP(isup.IAM, 100, "called", home)
	far.ExpectISUP(isup.ACM)
	lines.do(admin.Command{Verb: "off_hook", Line: home})
	far.ExpectISUP(isup.ANM)
	lines.dial(desk, "2002")
	lines.awaitTone("ringing")
	n.wantReplayed(trace, "keys 3135550100", "does off_hook { line 6192200100 }", "keys 2002")
}
