package node_test

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
	"github.com/cordboard/cordboard/runtime/traffic"
	"github.com/cordboard/cordboard/store"
)

// realNetwork is a listener that stands for an address of the carrier's. A node that tried to listen there would fail.
func realNetwork(t *testing.T) (address string, wantUntouched func()) {
	t.Helper()
	listener := must(net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}))(t)
	t.Cleanup(func() { listener.Close() })
	return "tcp://" + listener.Addr().String(), func() {
		t.Helper()
		Must(t, listener.SetDeadline(time.Now().Add(100*time.Millisecond)))
		if _, err := listener.Accept(); !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("the demo has connected to the policy's address: %v", err)
		}
	}
}

const (
	demoRouting = `table HNPACODE { fromdigs rte
212 1 }
table RTEREF { rte rtelist
1 [FAR] }
`
	localOffice = `office LAB { point_code 1-1-1 }
trunk EO { dpc 1-1-2  cics 1..24  routing_context 2 }
trunk FAR { dpc 1-2-1  cics 1..24  routing_context 3 }
` + demoRouting
	// Both gateways have one routing context, which an end office has too.
	connectedOffice = `office LAB { point_code 1-1-1  listen %[1]s }
link STPA { connect %[1]s  routing_context 2  traffic_mode override }
link STPB { connect %[1]s  routing_context 2 }
trunk EO { dpc 1-1-2  cics 1..24  routing_context 2  accept 192.0.2.1 }
trunk FAR { dpc 1-2-1  cics 1..24  via STPA, STPB }
trunk NEAR { dpc 1-1-3  cics 1..24  via STPB }
` + demoRouting
)

func startDemo(t *testing.T, policy string) *running {
	t.Helper()
	return startWith(t, node.Config{Policy: policy, Data: t.TempDir(), Demo: true})
}

// wantAnswered plays every far end, and places a call from each of some trunk groups.
func (r *running) wantAnswered(called string, trunks ...string) {
	r.t.Helper()
	outcomes := make(chan traffic.Outcome, 1)
	network := must(traffic.ConnectDemo(r.t.Context(), r.Policy(), r.Status().Listening[0], traffic.Handlers{Ended: func(o traffic.Outcome) *traffic.Call {
		outcomes <- o
		return nil
	}}))(r.t)
	defer network.Close()
	for _, trunk := range trunks {
		must(network.Place(traffic.Call{Trunk: trunk, Called: called}))(r.t)
		select {
		case o := <-outcomes:
			if !o.Answered {
				r.t.Errorf("the call from %s ended with cause %d", trunk, o.Cause)
			}
		case <-time.After(time.Minute):
			r.t.Fatalf("the call from %s never ended", trunk)
		}
	}
}

func TestADemoStaysSealedThroughEveryChangeOfPolicy(t *testing.T) {
	t.Parallel()
	address, wantUntouched := realNetwork(t)
	connected := fmt.Sprintf(connectedOffice, address)
	policy := Write(t, t.TempDir(), "office.cord", connected)
	n := startDemo(t, policy)
	n.wantAnswered("2125550100", "EO", "NEAR", "EO", "NEAR")

	Write(t, policy, "office.cord", localOffice)
	for _, reconnect := range []func(){
		func() { must(n.Rollback(1))(t) },
		func() { must(n.Push(dsl.FilesOf(map[string]string{"pushed.cord": connected}), "a test"))(t) },
		func() {
			Write(t, policy, "office.cord", connected)
			must(n.Reload())(t)
		},
	} {
		must(n.Reload())(t)
		n.wantAnswered("2125550100", "EO")
		reconnect()
		n.wantAnswered("2125550100", "EO", "NEAR")
	}
	wantUntouched()
}

func TestADemoAnswersQueries(t *testing.T) {
	t.Parallel()
	address, wantUntouched := realNetwork(t)
	database := `link SCP { connect ` + address + `  routing_context 9 }
` + inapPeer("SERVICES_AT", "1-1-9", "via SCP") + `
trigger any at analysed_info { type specific_digit_string  digits 212  scp OTHER  key 1 }
`
	n := startDemo(t, Write(t, t.TempDir(), "office.cord", localOffice+database))
	n.wantAnswered("2125550100", "EO")
	wantIn(t, describe(must(n.client().Call(1))(t).Steps), "LAB>OTHER INITIAL_DP", "OTHER>LAB CONTINUE")

	policy := example(t, "portability")
	office := string(must(os.ReadFile(filepath.Join(policy, "office.cord")))(t))
	n = startDemo(t, Write(t, policy, "office.cord", regexp.MustCompile(`connect \S+`).ReplaceAllString(office, "connect "+address)))
	n.wantAnswered("6193300142", "EO1")
	wantIn(t, describe(must(n.client().Call(1))(t).Steps), "SNDGCA01T>SCP QUERY", "SCP>SNDGCA01T ANSWER")
	wantUntouched()
}

func TestADemoAcceptsEveryCard(t *testing.T) {
	t.Parallel()
	const incoming = 3
	n := startDemo(t, example(t, "conformance/lnp"))
	network := must(traffic.ConnectDemo(t.Context(), n.Policy(), n.Status().Listening[0], traffic.Handlers{}))(t)
	defer network.Close()
	operator := logIn(t, n.config.Data, "OP")
	n.neighbour(incoming).SendISUP(isup.IAM, 1, "called", "2012200100", "nature", "114", "calling", "6192200100")
	operator.await("presented")
	operator.do(admin.Command{Verb: "bill", Class: "card", Number: markedCard})
	if screened := operator.await("screened"); screened.Status != "accepted" {
		t.Errorf("%+v", screened)
	}
	wantIn(t, describe(must(n.client().Call(1))(t).Steps), ">LIDB SCREEN", "VERDICT")
}

func TestADemosSalvagedFolderIsADemosToo(t *testing.T) {
	t.Parallel()
	n := startDemo(t, tandem(t))
	Must(t, n.Stop())
	salvaged := t.TempDir()
	must(admin.Salvage(n.config.Data, salvaged, store.SalvageOptions{}))(t)
	keyFile := filepath.Join(t.TempDir(), "key") // the store would refuse it, if it were opened
	_, err := node.Start(node.Config{Policy: n.config.Policy, Data: salvaged, M3UA: "tcp://127.0.0.1:0", KeyFile: keyFile})
	wantIn(t, fmt.Sprint(err), "holds a demo's made-up calls")
}

func TestADataFolderServesDemosOrRealNodes(t *testing.T) {
	t.Parallel()
	for demo, refusal := range map[bool]string{true: "holds a demo's made-up calls", false: "a demo would add made-up calls"} {
		n := startWith(t, node.Config{Policy: tandem(t), Data: t.TempDir(), M3UA: "tcp://127.0.0.1:0", Demo: demo}).restart()
		Must(t, n.Stop())
		other := n.config
		other.Demo = !demo
		_, err := node.Start(other)
		wantIn(t, fmt.Sprint(err), refusal)
	}
}

func TestADemoListensOnlyOnLoopback(t *testing.T) {
	t.Parallel()
	_, err := node.Start(node.Config{Policy: tandem(t), Data: t.TempDir(), M3UA: "tcp://192.0.2.1:0", Demo: true}) // no machine has that address
	wantIn(t, fmt.Sprint(err), "only on loopback")
}
