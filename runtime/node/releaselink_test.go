package node_test

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func TestABridgeAcrossFourProcessesSurvivesAKill(t *testing.T) {
	t.Parallel()
	const eo, west, originPC = 2, 4, mtp3.PointCode(0xfa0101)
	binary, policy, data := buildBinary(t), example(t, "release-link"), t.TempDir()
	chain := []*process{launch(t, binary, policy, data)}
	for _, name := range []string{"tandem", "remote", "platform"} {
		text := must(os.ReadFile(filepath.Join(policy, name, name+".cord")))(t)
		text = regexp.MustCompile(`connect \S+`).ReplaceAll(text, []byte("connect "+chain[len(chain)-1].address))
		chain = append(chain, launch(t, binary, Write(t, filepath.Join(policy, name), name+".cord", string(text)), t.TempDir()))
	}
	everyLink := func(p *process, holds func(admin.TrunkGroup) bool) bool {
		return !slices.ContainsFunc(must(p.Status())(t).Trunks, func(g admin.TrunkGroup) bool {
			return strings.HasPrefix(g.PointCode, "250-1-") && g.Name != "TOPS" && !holds(g)
		})
	}
	for _, p := range chain {
		Eventually(t, "the links are up", func() bool { return everyLink(p, func(g admin.TrunkGroup) bool { return g.Reach == "reachable" }) })
	}
	caller, callee := chain[0].neighbour(t, eo), chain[0].neighbour(t, west)
	caller.Node, callee.Node = originPC, originPC
	callee.Sync()
	application := &seat{Client: chain[3].Client, t: t, name: "APP"}
	application.do(admin.Command{Verb: "login"})

	caller.SendISUP(isup.IAM, 1, "called", "8005550100", "calling", "6192200100")
	caller.ExpectISUP(isup.ACM)
	caller.ExpectISUP(isup.ANM)
	application.await("presented")
	application.do(admin.Command{Verb: "key", Party: "called", Number: "4155550142"}, admin.Command{Verb: "key", Party: "acctcd", Number: "42"},
		admin.Command{Verb: "bill", Class: "sent_paid"}, admin.Command{Verb: "outpulse"})
	out := callee.ExpectISUP(isup.IAM, "called", "4155550142")
	callee.SendISUP(isup.ANM, out)
	application.await("answered")
	application.do(admin.Command{Verb: "float"})
	for _, p := range chain {
		Eventually(t, "the links are released", func() bool { return everyLink(p, func(g admin.TrunkGroup) bool { return g.Busy == 0 }) })
	}

	Must(t, chain[0].Process.Kill())
	_ = chain[0].Wait()
	origin := launch(t, binary, policy, data)
	caller, callee = origin.neighbour(t, eo), origin.neighbour(t, west)
	caller.Node, callee.Node = originPC, originPC
	callee.Sync()
	hangUp(caller, callee, 1)
	var records bytes.Buffer
	Must(t, admin.ExportBilling(&records, data, "jsonl", 0))
	if lines := strings.Split(strings.TrimSpace(records.String()), "\n"); len(lines) != 2 {
		t.Errorf("the records are %q", lines)
	} else {
		wantIn(t, lines[0], `"reccd":"F0"`, `"in_trunk":"EO"`, `"out_trunk":"WEST"`, `"acctcd":"42"`)
		wantIn(t, lines[1], `"reccd":"F1"`, `"seqnumb":1`, `"opernumb":2`)
	}
}

func TestASignalledPINIsPassedOnAndShownAsZeros(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	caller, callee := n.neighbour(eo1), n.neighbour(eo2)
	n.awaitReach("EO2", "reachable")
	trace := must(n.client().StartTrace(admin.TraceRequest{}))(t).ID
	caller.SendISUP(isup.IAM, 1, "called", "6193300100", "pindigs", "8642")
	callee.SendISUP(isup.ANM, callee.ExpectISUP(isup.IAM, "pindigs", "8642"))
	caller.ExpectISUP(isup.ANM)
	n.wantReplayed(trace, "pindigs 0000")

	n = n.restart()
	if _, shown := n.request("GET", "/api/v1/calls/1", true); !strings.Contains(shown, "IAM") || strings.Contains(shown, "8642") || strings.Contains(shown, "68 24") {
		t.Error(shown)
	}
}
