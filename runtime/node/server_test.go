package node_test

import (
	"bytes"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/capture"
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/codec/mtp3"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func TestServerFollowsTheASPStateMachine(t *testing.T) {
	t.Parallel()
	p := start(t, tandem(t)).dial(eo1)
	refused := func(want m3ua.ErrorCode) { p.Expect(m3ua.ERR, code, uint32(want)) }

	p.Send(m3ua.ASPAC, rc, eo1)
	refused(m3ua.UnexpectedMessage)
	p.Send(m3ua.ASPDN)
	p.Expect(m3ua.ASPDNAck)
	p.Send(m3ua.ASPUP)
	p.Expect(m3ua.ASPUPAck)
	p.SendISUP(isup.RSC, 1)
	refused(m3ua.UnexpectedMessage)
	p.Send(m3ua.ASPAC)
	refused(m3ua.NoConfiguredAS)
	p.Send(m3ua.ASPAC, rc, 99)
	p.Expect(m3ua.ERR, code, uint32(m3ua.InvalidRoutingContext), rc, 99)
	p.Send(m3ua.ASPAC, mode, uint32(m3ua.Broadcast), rc, eo1)
	refused(m3ua.UnsupportedTrafficMode)
	p.Send(m3ua.ASPAC, mode, uint32(m3ua.Override), rc, eo1)
	p.Expect(m3ua.ASPACAck, mode, uint32(m3ua.Override), rc, eo1)
	p.Expect(m3ua.NTFY, status, uint32(m3ua.ASActive), rc, eo1)

	p.Send(m3ua.BEAT, uint32(m3ua.TagHeartbeatData), 77)
	p.Expect(m3ua.BEATAck, uint32(m3ua.TagHeartbeatData), 77)
	p.Send(m3ua.DAUD, affected, nodePC)
	p.Expect(m3ua.DAVA, affected, nodePC)
	p.Send(m3ua.DAUD, affected, 0x010101)
	p.Expect(m3ua.DUNA, affected, 0x010101)
	p.SendISUP(isup.RSC, 1)
	p.Expect(m3ua.DATA, rc, eo1)
	Must(t, p.Write(m3ua.Begin(nil, m3ua.DATA).ProtocolData(mtp3.Message{OPC: p.Own, DPC: nodePC, Service: 13, Network: mtp3.National}).End()))
	p.Expect(m3ua.DUPU, affected, nodePC, uint32(m3ua.TagUserCause), 1<<16|13)

	p.Send(m3ua.ASPIA, rc, eo1)
	p.Expect(m3ua.ASPIAAck, rc, eo1)
	p.Expect(m3ua.NTFY, status, uint32(m3ua.ASPending))
	p.Expect(m3ua.NTFY, status, uint32(m3ua.ASInactive)) // T(r)
	p.Send(m3ua.ASPAC)
	p.Expect(m3ua.ASPACAck)
	p.Expect(m3ua.NTFY, status, uint32(m3ua.ASActive))
	p.Send(m3ua.ASPDN)
	p.Expect(m3ua.ASPDNAck)

	t.Run("tshark accepts the answers", func(t *testing.T) { judge(t, p) })
}

// judge has tshark read all that a peer has heard.
func judge(t *testing.T, p *Peer) {
	t.Helper()
	var file bytes.Buffer
	w, err := capture.NewWriter(&file)
	Must(t, err)
	for _, message := range p.Heard {
		Must(t, w.Write(time.Unix(1e9, 0), 1, 2, message))
	}
	path := filepath.Join(t.TempDir(), "heard.pcap")
	Must(t, os.WriteFile(path, file.Bytes(), 0o600))
	if sound := Tshark(t, path, "m3ua && !_ws.malformed && !(_ws.expert.severity >= warning)", "frame.number"); len(sound) != len(p.Heard) {
		t.Errorf("of %d messages, tshark accepts only %v", len(p.Heard), sound)
	}
}

func TestOverrideMovesTrafficAndPendingKeepsIt(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	caller, first := n.neighbour(eo2), n.neighbour(eo1)
	cic := answer(caller, first, 1, "6192200100")
	second := n.neighbour(eo1)
	first.Expect(m3ua.NTFY, status, uint32(m3ua.AlternateASPActive), rc, eo1)
	caller.SendISUP(isup.CPG, 1)
	second.ExpectISUP(isup.CPG)

	second.Close()
	first.Expect(m3ua.NTFY, status, uint32(m3ua.ASPending))
	caller.SendISUP(isup.FAC, 1)
	caller.SendISUP(isup.IAM, 2, "called", "6192200100")
	caller.ExpectISUP(isup.REL, "cause", "34")
	first.Send(m3ua.ASPAC, rc, eo1)
	if got := first.ExpectISUP(isup.FAC); got != cic {
		t.Errorf("the FAC came on circuit %d", got)
	}
}

func TestLoadShareKeepsACircuitOnOneASP(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	peers := []*Peer{n.dial(eo1), n.dial(eo1)}
	for _, p := range peers {
		p.Send(m3ua.ASPUP)
		p.Expect(m3ua.ASPUPAck)
		p.Send(m3ua.ASPAC, mode, uint32(m3ua.Loadshare), rc, eo1)
		p.Expect(m3ua.ASPACAck)
	}
	peers[0].Expect(m3ua.NTFY)
	peers[1].Send(m3ua.ASPAC, mode, uint32(m3ua.Override), rc, eo1)
	peers[1].Expect(m3ua.ERR, code, uint32(m3ua.UnsupportedTrafficMode))
	for range 2 {
		for _, cic := range []isup.CIC{1, 3, 5, 7} {
			peers[0].SendISUP(isup.REL, cic)
		}
	}
	for _, p := range peers {
		got := []isup.CIC{p.ExpectISUP(isup.RLC), p.ExpectISUP(isup.RLC), p.ExpectISUP(isup.RLC), p.ExpectISUP(isup.RLC)}
		if !slices.Equal(got[:2], got[2:]) {
			t.Errorf("one ASP got circuits %v", got)
		}
	}
}

func TestOnlyListedPeersAndTheirOwnPointCodes(t *testing.T) {
	t.Parallel()
	const office = `office O { point_code 245-16-1 }
trunk EO1 { dpc 245-16-2  cics 1..9  routing_context 2  accept 127.0.0.1 }
trunk EO2 { dpc 245-16-3  cics 1..9  via TWO }
link TWO { routing_context 3  accept 127.0.0.2/32  network_appearance 7 }
`
	n := start(t, Write(t, t.TempDir(), "p.cord", office))
	address := n.Status().Listening[0]
	Dial(t, address, "127.0.0.3:0").ExpectClose()

	p := n.neighbour(eo1)
	p.Send(m3ua.ASPAC, rc, eo2)
	p.Expect(m3ua.ERR, code, uint32(m3ua.InvalidRoutingContext))
	p.Own++
	p.SendISUP(isup.RSC, 1)
	p.Expect(m3ua.ERR, code, uint32(m3ua.InvalidParameterValue))
	p.Own, p.Node = p.Own-1, 0x010101
	p.SendISUP(isup.RSC, 1)
	p.Expect(m3ua.DUNA, affected, 0x010101)

	other := Dial(t, address, "127.0.0.2:0")
	other.Activate(eo2)
	rsc := mtp3.Message{OPC: nodePC + 2, DPC: nodePC, Service: mtp3.ISUP, Network: mtp3.National, Payload: []byte{1, 0, byte(isup.RSC)}}
	for _, appearance := range []uint32{8, 7} {
		Must(t, other.Write(m3ua.Begin(nil, m3ua.DATA).Uint32(m3ua.TagNetworkAppearance, appearance).ProtocolData(rsc).End()))
	}
	other.Expect(m3ua.ERR, code, uint32(m3ua.InvalidNetworkAppearance), appears, 8)
	other.Expect(m3ua.DATA, appears, 7, rc, eo2)

	Write(t, n.config.Policy, "p.cord", strings.Replace(office, "127.0.0.2/32", "127.0.0.4", 1))
	_, err := n.Reload()
	Must(t, err)
	other.ExpectClose()
	_, metrics := n.request("GET", "/metrics", false)
	wantIn(t, metrics, `cordboard_faults_total{kind="wrong_origin"} 2`, `cordboard_faults_total{kind="bad_connection"} 1`)
}

func TestDamageIsAnsweredCountedAndHarmsNoCall(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	caller, callee := n.neighbour(eo2), n.neighbour(eo1)
	answer(caller, callee, 1, "6192200100")
	for range 500 {
		Must(t, caller.Write([]byte{2, 0, 3, 1, 0, 0, 0, 8}))
		caller.Expect(m3ua.ERR, code, uint32(m3ua.InvalidVersion))
	}
	caller.Send(m3ua.DATA)
	caller.Expect(m3ua.ERR, code, uint32(m3ua.MissingParameter))
	caller.Send(m3ua.ERR, code, 1)
	Must(t, caller.Write([]byte{2, 0, 0, 0, 0, 0, 0, 8}))
	for _, octet := range caller.ISUP(isup.CPG, 1) { // TCP may split a message anywhere
		Must(t, caller.Write([]byte{octet}))
	}
	callee.ExpectISUP(isup.CPG)

	Must(t, caller.Write([]byte{1, 0, 1, 1, 0xff, 0xff, 0xff, 0xff}))
	caller.Expect(m3ua.ERR, code, uint32(m3ua.ProtocolError))
	caller.ExpectClose()
	hangUp(n.neighbour(eo2), callee, 1)

	_, metrics := n.request("GET", "/metrics", false)
	wantIn(t, metrics, `cordboard_faults_total{kind="bad_m3ua"} 503`)
	if lines := strings.Count(n.log.String(), "bad_m3ua"); lines == 0 || lines > 100 || len(bills(t, n.config.Data)) != 1 {
		t.Errorf("%d lines were logged", lines)
	}
}

func TestAStalledPeerIsDroppedAndBlocksNobody(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	caller, callee := n.neighbour(eo2), n.neighbour(eo1)
	stalled, err := net.Dial("tcp", strings.TrimPrefix(n.Status().Listening[0], "tcp://"))
	Must(t, err)
	defer stalled.Close()
	_, err = stalled.Write(m3ua.Begin(m3ua.Begin(nil, m3ua.ASPUP).End(), m3ua.ASPAC).Uint32(m3ua.TagRoutingContext, ixc).End())
	beats := bytes.Repeat(m3ua.Begin(nil, m3ua.BEAT).Bytes(m3ua.TagHeartbeatData, make([]byte, 8000)).End(), 128)
	for round := 0; err == nil; round++ { // it never reads the answers
		if round == 200 {
			t.Fatal("the node queues without limit")
		}
		_, err = stalled.Write(beats)
		answer(caller, callee, 1, "6192200100")
		hangUp(caller, callee, 1)
	}
	wantIn(t, n.log.String(), "the peer has stopped reading")
}

func TestConnectionsAreCapped(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	address := n.Status().Listening[0]
	for range 1024 {
		conn, err := net.Dial("tcp", strings.TrimPrefix(address, "tcp://"))
		Must(t, err)
		t.Cleanup(func() { conn.Close() })
	}
	Dial(t, address, "").ExpectClose()
}
