package node_test

import (
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

const toll = 3

// seat is a position that works through the API.
type seat struct {
	*admin.Client
	t    *testing.T
	name string
	seen uint64
}

func logIn(t *testing.T, data, name string) *seat {
	t.Helper()
	client, err := admin.Find(data)
	Must(t, err)
	s := &seat{Client: client, t: t, name: name}
	s.do(admin.Command{Verb: "login"})
	return s
}

func (s *seat) do(commands ...admin.Command) {
	s.t.Helper()
	for _, c := range commands {
		Must(s.t, s.Command(s.name, c))
	}
}

func (s *seat) await(kind string) (found admin.Event) {
	s.t.Helper()
	Must(s.t, s.Events(s.name, s.seen, func(e admin.Event) bool {
		found, s.seen = e, e.Sequence
		return e.Kind != kind
	}))
	return found
}

func askForOperator(caller *Peer, cic isup.CIC) {
	caller.SendISUP(isup.IAM, cic, "called", "2125550100", "nature", "114", "calling", "6192200100", "sap", "86")
	caller.ExpectISUP(isup.ACM, "sap", "88")
}

func TestHeldAndFloatedCallsSurviveAKill(t *testing.T) {
	t.Parallel()
	binary, policy, data := buildBinary(t), example(t, "operator-services"), t.TempDir()
	p := launch(t, binary, policy, data)
	caller, callee := p.neighbour(t, eo1), p.neighbour(t, toll)
	callee.Sync()
	operator := logIn(t, data, "op1")
	askForOperator(caller, 1)
	operator.await("presented")
	if err := operator.Command("op1", admin.Command{Verb: "float"}); err == nil || err.Error() != "billing is not settled" {
		t.Error(err)
	}
	operator.do(admin.Command{Verb: "bill", Class: "collect"}, admin.Command{Verb: "outpulse"})
	callee.SendISUP(isup.ANM, callee.ExpectISUP(isup.IAM))
	operator.await("answered")
	operator.do(admin.Command{Verb: "float"})
	caller.ExpectISUP(isup.CPG, "sap", "8A")
	askForOperator(caller, 2)
	held := operator.await("presented")

	Must(t, p.Process.Signal(syscall.SIGKILL))
	_ = p.Wait()
	p = launch(t, binary, policy, data)
	caller, callee = p.neighbour(t, eo1), p.neighbour(t, toll)
	operator = logIn(t, data, "OP1")
	if e := operator.await("presented"); e.Call != held.Call || !e.Hold || e.Reason != "returned" {
		t.Errorf("%+v", e)
	}
	operator.do(admin.Command{Verb: "ringback"})
	caller.ExpectISUP(isup.FAC, "sap", "95")
	hangUp(caller, callee, 1)
	var records strings.Builder
	Must(t, admin.ExportBilling(&records, data, "jsonl", 0))
	wantIn(t, records.String(), `"class":"collect"`, `"completed":true`)
	if strings.Count(records.String(), "\n") != 1 {
		t.Error(records.String())
	}
}

func TestAPositionThatVanishesReturnsItsCall(t *testing.T) {
	t.Parallel()
	n := start(t, Write(t, example(t, "operator-services"), "more.cord", "table TOPSPOS { position\nOP2 }\ntable TOPSPARM { parmname parmval\nPOSITION_TIMEOUT 2s }"))
	caller := n.neighbour(eo1)
	askForOperator(caller, 1)
	logIn(t, n.config.Data, "OP1").await("presented")
	time.Sleep(time.Second / 2)
	if e := logIn(t, n.config.Data, "OP2").await("presented"); e.Reason != "returned" {
		t.Errorf("%+v", e)
	}
	wantIn(t, n.log.String(), "a position has vanished")
}

func TestThePortRefusesWhatIsNoCommand(t *testing.T) {
	t.Parallel()
	n := start(t, example(t, "operator-services"))
	client, err := admin.Find(n.config.Data)
	Must(t, err)
	for want, err := range map[string]error{
		"is no port":        client.Command("NOBODY", admin.Command{Verb: "login"}),
		`"flot"; use float`: client.Command("OP1", admin.Command{Verb: "flot"}),
		"not a string of":   client.Command("OP1", admin.Command{Verb: "key", Number: "=1+1"}),
		"is not logged in":  client.Command("OP1", admin.Command{Verb: "float"}),
		"body too large":    client.Command("OP1", admin.Command{Verb: strings.Repeat("x", 1<<15)}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %s, got %v", want, err)
		}
	}
	for path, want := range map[string]int{"/api/v1/ports/OP1/commands": http.StatusBadRequest, "/api/v1/lnp/verify": http.StatusBadRequest} {
		unauthorized, _ := n.request(http.MethodPost, path, false)
		if status, _ := n.request(http.MethodPost, path, true); status != want || unauthorized != http.StatusUnauthorized {
			t.Errorf("%s: %d and %d", path, status, unauthorized)
		}
	}
}
