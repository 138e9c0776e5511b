package link

import (
	"time"

	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/runtime/internal/ss7/transport"
)

// What the node does as the ASP of a signalling gateway (4.3.4).

const (
	firstBackOff = 250 * time.Millisecond
	lastBackOff  = 8 * time.Second
	mostRequests = 5
)

func (l *link) dial() {
	m, config := l.m, l.config
	l.connecting = true
	m.running.Go(func() {
		conn, err := m.dial(m.ctx, config.Connect, config.Local)
		m.post(Event{kind: dialled, link: l, conn: conn, err: err})
	})
}

func (l *link) dialled(conn transport.Conn, err error) {
	switch {
	case l.removed:
		discard(conn)
	case err != nil:
		if l.trouble != err.Error() { // the same failure is told once
			l.trouble = err.Error()
			l.m.reporter.Changed(l.config.Name, l.state.String(), l.trouble)
		}
		l.retryLater()
	default:
		a := l.m.open(conn, l)
		a.join(l)
		_ = a.askUp(nil) // it cannot fail
	}
}

func (l *link) retryLater() {
	l.backOff = min(max(2*l.backOff, firstBackOff), lastBackOff)
	l.connecting, l.retryAt = false, l.m.now.Add(l.backOff)
}

func (a *association) askUp(*m3ua.Message) error { return a.ask(awaitUpAck) }

func (a *association) askActive(*m3ua.Message) error { return a.ask(awaitActiveAck) }

func (a *association) ask(state aspState) error {
	a.dialler.deactivate(a, "the gateway took this node out of service")
	a.become(state)
	a.request()
	return nil
}

// request sends what the state awaits an answer to, and starts again if there is never one.
func (a *association) request() {
	a.since = a.m.now
	config := a.dialler.config
	switch {
	case a.attempts == mostRequests:
		a.m.refuse(PeerError, a.conn.String(), "the gateway does not bring this node into service")
		a.close("")
	case a.state == awaitUpAck:
		a.send(a.begin(m3ua.ASPUP))
	default:
		b := a.begin(m3ua.ASPAC)
		if config.Mode != 0 {
			b = b.Uint32(m3ua.TagTrafficMode, uint32(config.Mode))
		}
		a.send(withID(b, m3ua.TagRoutingContext, config.RoutingContext))
	}
	a.attempts++
}

func (a *association) onActiveAck(*m3ua.Message) error {
	l := a.dialler
	a.become(active)
	l.backOff = 0
	l.activate(a, 0)
	l.audit(func(*news) bool { return true })
	return nil
}

// onNotify stands by when another ASP takes over, and steps in again when that one fails.
func (a *association) onNotify(m *m3ua.Message) error {
	switch status, _ := m.Uint32(m3ua.TagStatus); {
	case m3ua.Status(status) == m3ua.AlternateASPActive:
		a.become(standby)
		a.dialler.deactivate(a, "another ASP has taken over")
	case a.state == standby && (m3ua.Status(status) == m3ua.ASPending || m3ua.Status(status) == m3ua.ASInactive):
		return a.askActive(m)
	}
	return nil
}
