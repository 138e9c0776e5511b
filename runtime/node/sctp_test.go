package node_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ishidawataru/sctp"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/ss7/transport"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
)

func needSCTP(t *testing.T) {
	t.Helper()
	l, err := transport.Listen(rules.Endpoint{Transport: "sctp", Address: "127.0.0.1:0"})
	if err != nil {
		Absent(t, "sctp", err)
	}
	Must(t, l.Close())
}

func TestSCTPServerIsMultiHomedAndPicksStreamsBySLS(t *testing.T) {
	needSCTP(t)
	n := startWith(t, node.Config{Policy: tandem(t), Data: t.TempDir(), M3UA: "sctp://127.0.0.1/127.0.0.2:0"})
	caller, callee := n.neighbour(eo1), n.neighbour(clec)
	if len(caller.Peers()) != 2 {
		t.Errorf("the node has the addresses %v", caller.Peers())
	}
	answer(caller, callee, 1, "6193300142")
	Must(t, caller.Write(m3ua.Begin(nil, 0x0901).End()))
	caller.Expect(m3ua.ERR, code, uint32(m3ua.UnsupportedMessageClass))
	hangUp(caller, callee, 1)

	// A bare socket shows what the transport hides.
	address, err := sctp.ResolveSCTPAddr("sctp", strings.TrimPrefix(n.Status().Listening[0], "sctp://"))
	Must(t, err)
	conn, err := sctp.DialSCTPExt("sctp", nil, address, sctp.InitMsg{NumOstreams: 5, MaxInstreams: 5})
	Must(t, err)
	defer conn.Close()
	Must(t, conn.SubscribeEvents(sctp.SCTP_EVENT_DATA_IO))
	exchange := func(message []byte) (m m3ua.Message, stream uint16) {
		if message != nil {
			_, err := conn.SCTPWrite(message, &sctp.SndRcvInfo{PPID: 3})
			Must(t, err)
		}
		buf := make([]byte, 1000)
		size, info, err := conn.SCTPRead(buf)
		Must(t, err)
		Must(t, m.Decode(buf[:size]))
		if info.PPID != 3 || (m.Kind == m3ua.DATA) != (info.Stream != 0) {
			t.Errorf("%v came with PPID %d on stream %d", m.Kind, info.PPID, info.Stream)
		}
		return m, info.Stream
	}
	exchange(m3ua.Begin(nil, m3ua.ASPUP).End())
	exchange(m3ua.Begin(nil, m3ua.ASPAC).Uint32(m3ua.TagRoutingContext, eo2).End())
	exchange(nil)
	if m, _ := exchange([]byte{1, 0, 3, 3, 0, 0, 0, 99}); m.Kind != m3ua.ERR { // a wrong length costs only that message
		t.Errorf("got %v", m.Kind)
	}
	caller.Own++
	streams, used := map[uint8]uint16{}, map[uint16]bool{}
	for cic := range isup.CIC(64) {
		m, stream := exchange(caller.ISUP(isup.REL, cic+1))
		data, _ := m.ProtocolData()
		if before, seen := streams[data.SLS]; seen && before != stream {
			t.Errorf("SLS %d moved from stream %d to %d", data.SLS, before, stream)
		}
		streams[data.SLS], used[stream] = stream, true
	}
	if len(used) != 4 {
		t.Errorf("DATA used the streams %v", used)
	}
	Must(t, n.Stop()) // with a read and an accept blocked
	callee.ExpectClose()
}

const stpConfig = `log stderr
 logging level set-all error
line vty
 bind 127.0.0.1
cs7 instance 0
 network-indicator national
 point-code format 8 8 8
 point-code delimiter dash
 point-code 245-16-0
 xua rkm routing-key-allocation static-only
`

func startSTP(t *testing.T, folder string) (stop func()) {
	t.Helper()
	config := stpConfig
	var routes string
	for _, member := range []string{"1", "2", "4"} {
		config += strings.ReplaceAll(` asp asp-N 291N 2905 m3ua
  local-ip 127.0.0.1
  remote-ip 127.0.0.1
  role sg
  sctp-role server
 as as-N m3ua
  asp asp-N
  traffic-mode override
  routing-key N 245-16-N
`, "N", member)
		routes += strings.ReplaceAll("  update route 245-16-N 255-255-255 linkset as-N\n", "N", member)
	}
	Write(t, folder, "stp.cfg", config+" route-table system\n"+routes+" listen m3ua 2905\n  local-ip 127.0.0.1\n  accept-asp-connections pre-configured\n")
	stp := exec.Command(Tool(t, "osmo-stp"), "-c", filepath.Join(folder, "stp.cfg"))
	stp.Stderr = t.Output()
	Must(t, stp.Start())
	stop = func() { _, _ = stp.Process.Kill(), stp.Wait() }
	t.Cleanup(stop)
	Eventually(t, "osmo-stp listens", func() bool {
		endpoints, _ := os.ReadFile("/proc/net/sctp/eps")
		return strings.Contains(string(endpoints), " 2905 ")
	})
	return stop
}

func TestSCTPCallsCrossOsmoSTPAndSurviveItsRestart(t *testing.T) {
	needSCTP(t)
	Tool(t, "osmo-stp")
	n := startWith(t, node.Config{Data: t.TempDir(), Policy: tandem(t, "office.cord", `office O { point_code 245-16-1 }
link STP { connect sctp://127.0.0.1:2905  local sctp://127.0.0.1:2911  routing_context 1  traffic_mode override }
trunk EO1 { dpc 245-16-2  cics 1..24  via STP }
trunk EO2 { dpc 245-16-3  cics 1..24  via STP }
trunk CLEC { dpc 245-16-4  cics 1..24  via STP }
trunk IXC { dpc 245-16-5  cics 1..24  via STP }`)})
	var caller, callee *Peer
	bringUp := func() func() {
		stop := startSTP(t, t.TempDir())
		caller, callee = Dial(t, "sctp://127.0.0.1:2905", "127.0.0.1:2912"), Dial(t, "sctp://127.0.0.1:2905", "127.0.0.1:2914")
		caller.Own, caller.Node, callee.Own, callee.Node = nodePC+1, nodePC, nodePC+3, nodePC
		caller.Activate(eo1)
		callee.Activate(clec)
		n.awaitReach("EO1", "reachable")
		n.awaitReach("CLEC", "reachable")
		n.awaitReach("IXC", "unreachable") // the audit finds that the STP has no route to it
		return stop
	}
	stop := bringUp()
	caller.SendISUP(isup.IAM, 1, "called", "6193300142")
	cic := callee.ExpectISUP(isup.IAM, "called", "6197770000", "ported_number", "6193300142", "translated", "true")
	for _, backward := range []isup.Type{isup.ACM, isup.ANM} {
		callee.SendISUP(backward, cic)
		caller.ExpectISUP(backward)
	}
	answer(caller, callee, 2, "6197770100")
	hangUp(caller, callee, 2)
	Eventually(t, "the RLC has crossed the STP", func() bool { // or the REL is rightly repeated afterwards
		circuits := must(n.client().Circuits("CLEC", "all"))(t)
		return len(slices.DeleteFunc(circuits, func(c admin.Circuit) bool { return c.State == "idle" })) == 1
	})

	stop()
	n.awaitReach("CLEC", "unreachable")
	caller.Close()
	callee.Close()
	bringUp()
	hangUp(caller, callee, 1)
	answer(caller, callee, 3, "6197770100")
	hangUp(caller, callee, 3)
	if got := bills(t, n.config.Data); len(got) != 3 || got[1].Called != "6193300142" {
		t.Errorf("%+v", got)
	}
}
