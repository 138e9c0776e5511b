package link

import (
	"errors"
	"fmt"
	"time"

	"github.com/cordboard/cordboard/codec/m3ua"
)

type aspState uint8

const (
	// The peer is the ASP. Whether it is active is kept by each link.
	peerDown aspState = iota
	peerUp
	// This node is the ASP.
	awaitUpAck
	awaitActiveAck
	active
	standby // another ASP has taken over

	aspStateCount
)

const (
	ackLimit = 2 * time.Second // T(ack)
	quoted   = 40              // octets of a message at fault
	logged   = 24              // of those, which stop short of any user part and its digits
)

// A handler's error is the ErrorCode that answers the message.
type (
	handler  func(*association, *m3ua.Message) error
	handlers map[m3ua.Kind]handler
)

type aspSpec struct {
	timer   time.Duration
	expired func(*association)
	on      handlers
}

var (
	aspStates  [aspStateCount]aspSpec
	everywhere handlers
)

// The handlers refer back to the tables, which Go allows only if they are filled at run time.
func init() {
	type a = association
	aspStates = [...]aspSpec{
		peerDown: {greetingLimit, (*a).giveUpOnGreeting, handlers{m3ua.ASPUP: (*a).onUp, m3ua.ASPDN: (*a).onDown}},
		peerUp: {0, nil, handlers{
			m3ua.ASPUP: (*a).onUp, m3ua.ASPDN: (*a).onDown, m3ua.ASPAC: (*a).onActive, m3ua.ASPIA: (*a).onInactive,
		}},
		awaitUpAck: {ackLimit, (*a).request, handlers{m3ua.ASPUPAck: (*a).askActive, m3ua.ASPDNAck: ignore}},
		awaitActiveAck: {ackLimit, (*a).request, handlers{
			m3ua.ASPACAck: (*a).onActiveAck, m3ua.ASPUPAck: ignore, m3ua.ASPIAAck: ignore, m3ua.ASPDNAck: (*a).askUp,
		}},
		// An acknowledgement that nobody asked for is the gateway's way to say what it has done (4.3.4).
		active: {0, nil, handlers{
			m3ua.ASPIAAck: (*a).askActive, m3ua.ASPDNAck: (*a).askUp, m3ua.ASPACAck: ignore, m3ua.NTFY: (*a).onNotify,
		}},
		standby: {0, nil, handlers{m3ua.NTFY: (*a).onNotify, m3ua.ASPIAAck: ignore, m3ua.ASPDNAck: (*a).askUp}},
	}
	// Real peers send network management before activation, and audit an ASP.
	everywhere = handlers{
		m3ua.ERR: (*a).onError, m3ua.NTFY: ignore, m3ua.BEAT: (*a).onBeat, m3ua.BEATAck: ignore, m3ua.DAUD: (*a).onAudit,
		m3ua.DUNA: (*a).onNetworkNews, m3ua.DAVA: (*a).onNetworkNews, m3ua.DRST: (*a).onNetworkNews,
		m3ua.SCON: (*a).onNetworkNews, m3ua.DUPU: (*a).onNetworkNews,
	}
}

func (a *association) receive(octets []byte) {
	var m m3ua.Message
	err := m.Decode(octets)
	switch {
	case err != nil:
	case m.Kind == m3ua.DATA:
		err = a.onData(&m)
	default:
		err = a.manage(m)
		a.m.refresh()
	}
	if err != nil {
		code, _ := errors.AsType[m3ua.ErrorCode](err)
		a.reject(code, octets)
	}
}

// manage takes the message by value, which keeps DATA, that never comes here, off the heap.
func (a *association) manage(m m3ua.Message) error {
	if handle := aspStates[a.state].on[m.Kind]; handle != nil {
		return handle(a, &m)
	}
	if handle := everywhere[m.Kind]; handle != nil {
		return handle(a, &m)
	}
	return m3ua.UnexpectedMessage
}

func (a *association) reject(code m3ua.ErrorCode, octets []byte) {
	a.m.refuse(BadMessage, a.conn.String(), fmt.Sprintf("%v: %x", code, octets[:min(len(octets), logged)]))
	a.sendError(code, octets)
}

// sendError quotes the start of the message at fault. An Error is never answered (3.8.1).
func (a *association) sendError(code m3ua.ErrorCode, octets []byte) {
	var m m3ua.Message
	_ = m.Decode(octets)
	if len(octets) >= 4 && octets[2] == 0 && octets[3] == 0 {
		return
	}
	b := a.begin(m3ua.ERR).Uint32(m3ua.TagErrorCode, uint32(code))
	switch code {
	case m3ua.InvalidRoutingContext:
		b = echo(b, &m, m3ua.TagRoutingContext)
	case m3ua.InvalidNetworkAppearance:
		b = echo(b, &m, m3ua.TagNetworkAppearance)
	default:
	}
	a.send(b.Bytes(m3ua.TagDiagnostic, octets[:min(len(octets), quoted)]))
}

// echo copies parameters from the message that is being answered.
func echo(b m3ua.Builder, m *m3ua.Message, tags ...m3ua.Tag) m3ua.Builder {
	const longest = m3ua.MaxSize / 4 // so that the answer is never too long itself
	for _, tag := range tags {
		if value, found := m.Find(tag); found {
			b = b.Bytes(tag, value[:min(len(value), longest)])
		}
	}
	return b
}

func (a *association) become(state aspState) { a.state, a.since, a.attempts = state, a.m.now, 0 }

func ignore(*association, *m3ua.Message) error { return nil }

func (a *association) onBeat(m *m3ua.Message) error {
	b := a.begin(m3ua.BEATAck)
	for tag, value := range m.All() {
		b = b.Bytes(tag, value)
	}
	a.send(b)
	return nil
}

func (a *association) onError(m *m3ua.Message) error {
	code, _ := m.Uint32(m3ua.TagErrorCode)
	a.m.refuse(PeerError, a.conn.String(), "the peer reports: "+m3ua.ErrorCode(code).Error())
	return nil
}
