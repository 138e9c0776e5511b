package node_test

import (
	"fmt"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/ss7/transport"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

const farPC = 0xf51009

// gateway is a scripted STP that the node connects to.
type gateway struct {
	t        *testing.T
	listener transport.Listener
	*Peer
}

func newGateway(t *testing.T) *gateway {
	t.Helper()
	l, err := transport.Listen(rules.Endpoint{Transport: "tcp", Address: "127.0.0.1:0"})
	Must(t, err)
	t.Cleanup(func() { l.Close() })
	return &gateway{t: t, listener: l}
}

func (g *gateway) accept() {
	g.t.Helper()
	conn, err := g.listener.Accept()
	Must(g.t, err)
	g.Peer = NewPeer(g.t, conn)
	g.Own, g.Node = farPC, nodePC
	g.Expect(m3ua.ASPUP)
}

func (g *gateway) activate() {
	g.t.Helper()
	g.Expect(m3ua.ASPAC, mode, uint32(m3ua.Loadshare), rc, 9)
	g.Send(m3ua.ASPACAck)
	g.Expect(m3ua.DAUD, appears, 5, rc, 9, affected, farPC)
}

func (g *gateway) bringUp() {
	g.t.Helper()
	g.accept()
	g.Send(m3ua.ASPUPAck)
	g.activate()
}

func matedPair(t *testing.T, heartbeat string) (n *running, a, b *gateway) {
	t.Helper()
	a, b = newGateway(t), newGateway(t)
	const link = "link %s { connect %v  routing_context 9  traffic_mode loadshare  network_appearance 5  heartbeat %s }\n"
	return start(t, tandem(t, "far.cord", fmt.Sprintf(link+link, "A", a.listener.Endpoint(), heartbeat, "B", b.listener.Endpoint(), "0s")+`
trunk FAR { dpc 245-16-9  cics 1..24  via A, B }
table HNPACODE { fromdigs rte
212 9 }
table RTEREF { rte rtelist
9 [FAR, IXC] }`)), a, b
}

func TestClientSharesAMatedPairAndFollowsItsNews(t *testing.T) {
	t.Parallel()
	n, a, b := matedPair(t, "0s")
	caller, overflow := n.neighbour(eo1), n.neighbour(ixc)
	reaches := func(to *Peer) {
		t.Helper()
		answer(caller, to, 1, "2125550100")
		hangUp(caller, to, 1)
		to.Sync()
	}
	tell := func(g *gateway, kind m3ua.Kind, parameters ...uint32) {
		g.Send(kind, append([]uint32{affected, farPC}, parameters...)...)
		g.Sync()
	}
	reaches(overflow) // no link is up yet
	a.bringUp()
	b.bringUp()
	a.SendISUP(isup.REL, 1)
	a.SendISUP(isup.REL, 3)
	if a.ExpectISUP(isup.RLC) == b.ExpectISUP(isup.RLC) {
		t.Error("both links carried one circuit")
	}
	a.Send(m3ua.DUNA, affected, 8<<24|farPC&^0xff) // the whole cluster
	a.Sync()
	reaches(b.Peer)
	reaches(b.Peer)
	tell(b, m3ua.DUNA)
	reaches(overflow)
	tell(a, m3ua.DRST)
	reaches(a.Peer)
	tell(b, m3ua.DAVA)
	reaches(b.Peer)
	reaches(b.Peer)
	tell(b, m3ua.SCON, uint32(m3ua.TagCongestion), 2)
	reaches(overflow)
	tell(b, m3ua.SCON, uint32(m3ua.TagCongestion), 0)
	tell(a, m3ua.DUNA)
	tell(b, m3ua.DUPU, uint32(m3ua.TagUserCause), 2<<16|5)
	reaches(overflow)
	b.SendISUP(isup.RSC, 24)
	b.ExpectISUP(isup.RLC)
	reaches(b.Peer)

	Must(t, n.Stop())
	b.Expect(m3ua.ASPDN)
	t.Run("tshark accepts the requests", func(t *testing.T) { judge(t, b.Peer) })
}

func TestClientRecoversFromItsGateway(t *testing.T) {
	t.Parallel()
	n, _, g := matedPair(t, "0s")
	g.accept()
	g.Expect(m3ua.ASPUP) // T(ack)
	g.Send(m3ua.DUNA, affected, farPC)
	g.Send(m3ua.ASPUPAck)
	g.activate()
	n.awaitReach("FAR", "unreachable")
	g.Send(m3ua.DAVA, affected, farPC)
	n.awaitReach("FAR", "reachable")

	g.Send(m3ua.NTFY, status, uint32(m3ua.AlternateASPActive))
	g.Sync()
	n.awaitReach("FAR", "unreachable")
	g.Send(m3ua.NTFY, status, uint32(m3ua.ASPending))
	g.activate()
	g.Send(m3ua.ASPIAAck)
	g.activate()
	g.Send(m3ua.ASPDNAck)
	g.Expect(m3ua.ASPUP)
	g.Close()
	g.bringUp()
	n.awaitReach("FAR", "reachable")
}

func TestClientGivesUpOnAGatewayThatIgnoresHeartbeats(t *testing.T) {
	t.Parallel()
	_, g, _ := matedPair(t, "1s")
	g.bringUp()
	g.Expect(m3ua.BEAT)
	g.Send(m3ua.BEATAck)
	g.Expect(m3ua.BEAT)
	g.ExpectClose()
	g.accept()
}
