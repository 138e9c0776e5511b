package link

import (
	"net/netip"
	"slices"

	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/runtime/internal/ss7/transport"
)

// What the node does for an ASP that connects to it (4.3.4).

func (m *Manager) accept(conn transport.Conn, err error) {
	switch {
	case err != nil:
		m.refuse(BadConnection, "", err.Error())
		return
	case len(m.associations) >= maxAssociations:
		m.refuse(BadConnection, conn.String(), "there are too many connections")
	case len(m.linksAccepting(conn)) == 0:
		m.refuse(BadConnection, conn.String(), "no trunk group or link accepts this address")
	default:
		m.open(conn, nil)
		return
	}
	discard(conn)
}

// accepts requires every one of the peer's addresses, since an SCTP peer may claim any it likes.
func (l *link) accepts(conn transport.Conn) bool {
	return !slices.ContainsFunc(conn.Peers(), func(peer netip.Addr) bool {
		return !slices.ContainsFunc(l.config.Accept, func(network netip.Prefix) bool { return network.Contains(peer) })
	})
}

func (m *Manager) linksAccepting(conn transport.Conn) []*link {
	return slices.DeleteFunc(slices.Clone(m.links), func(l *link) bool { return !l.accepts(conn) })
}

func (a *association) giveUpOnGreeting() {
	a.m.refuse(BadConnection, a.conn.String(), "the peer sent no ASP Up")
	a.close("")
}

func (a *association) onUp(*m3ua.Message) (err error) {
	a.become(peerUp)
	a.send(a.begin(m3ua.ASPUPAck))
	for _, l := range a.links {
		if l.deactivate(a, "the peer sent ASP Up again") {
			err = m3ua.UnexpectedMessage // 4.3.4.1
		}
	}
	// An address that only one link accepts tells which server the ASP belongs to.
	if candidates := a.m.linksAccepting(a.conn); len(candidates) == 1 && len(a.links) == 0 {
		l := candidates[0]
		a.join(l)
		if l.state == asDown {
			l.become(asInactive, a.conn.String())
		} else {
			l.notify(a, statusOf[l.state])
		}
	}
	return err
}

func (a *association) onDown(*m3ua.Message) error {
	a.become(peerDown)
	a.send(a.begin(m3ua.ASPDNAck))
	a.leaveLinks("the peer sent ASP Down")
	return nil
}

// addressed returns the links that a request names by routing context, or else the usual ones.
func (a *association) addressed(m *m3ua.Message, usual []*link) ([]*link, error) {
	var named []*link
	for context := range m.Uint32s(m3ua.TagRoutingContext) {
		i := slices.IndexFunc(a.m.links, func(l *link) bool { return l.config.RoutingContext.Value == context && l.accepts(a.conn) })
		if i < 0 {
			return nil, m3ua.InvalidRoutingContext
		}
		named = append(named, a.m.links[i])
	}
	if named == nil {
		return usual, nil
	}
	return named, nil
}

func (a *association) onActive(m *m3ua.Message) error {
	links, err := a.addressed(m, a.links)
	if err != nil {
		return err
	}
	if len(links) == 0 {
		return m3ua.NoConfiguredAS
	}
	requested, _ := m.Uint32(m3ua.TagTrafficMode)
	mode := m3ua.TrafficMode(requested)
	if slices.ContainsFunc(links, func(l *link) bool { return !l.allows(a, mode) }) {
		return m3ua.UnsupportedTrafficMode
	}
	a.send(echo(a.begin(m3ua.ASPACAck), m, m3ua.TagTrafficMode, m3ua.TagRoutingContext))
	for _, l := range links {
		a.join(l)
		l.activate(a, mode)
	}
	return nil
}

func (a *association) onInactive(m *m3ua.Message) error {
	links, err := a.addressed(m, a.links)
	if err != nil {
		return err
	}
	a.send(echo(a.begin(m3ua.ASPIAAck), m, m3ua.TagRoutingContext))
	for _, l := range links {
		l.deactivate(a, "the peer sent ASP Inactive")
	}
	return nil
}

func (a *association) join(l *link) {
	if !slices.Contains(a.links, l) {
		a.links, l.members = append(a.links, l), append(l.members, a)
	}
}
