package link

import (
	"io"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/runtime/internal/ss7/transport"
)

// framing cuts input as TCP does, and has no socket.
type framing struct{ transport.Conn }

func (framing) Split(input []byte) (message, rest []byte, err error) {
	if len(input) < beatSize {
		return nil, input, nil
	}
	return input[:beatSize], input[beatSize:], nil
}

const beatSize = 16

// flooded returns an association that was sent so many numbered heartbeats a second ago.
func flooded(m *Manager, now time.Time, beats int) *association {
	a := &association{m: m, conn: framing{}, farewell: time.NewTimer(time.Hour)}
	a.input.init()
	a.output.init()
	a.input.put(numberedBeats(m3ua.BEAT, beats), now.Add(-time.Second))
	return a
}

func numberedBeats(kind m3ua.Kind, count int) (octets []byte) {
	for i := range uint32(count) {
		octets = m3ua.Begin(octets, kind).Uint32(m3ua.TagHeartbeatData, i).End()
	}
	return octets
}

// wantAnswers requires each heartbeat's data back, in order (RFC 4666 3.5.6).
func wantAnswers(t *testing.T, got []byte, beats int) {
	t.Helper()
	if string(got) != string(numberedBeats(m3ua.BEATAck, beats)) {
		t.Errorf("got %d answers, want %d in order", len(got)/beatSize, beats)
	}
}

func TestAFloodIsHandledInSharesAndInOrder(t *testing.T) {
	const share, beats = inputShare / beatSize, 3000
	m, now := New(nil, nil), time.Now()
	a, quiet := flooded(m, now, beats), flooded(m, now.Add(time.Second), 1)
	last := numberedBeats(m3ua.BEAT, beats+1)[beats*beatSize:]
	a.input.put(last[:5], now)
	m.Handle(now, Event{kind: readable, association: a})
	wantAnswers(t, a.gathered, share)

	if waited := m.Handle(now, Event{kind: readable, association: quiet}); waited != time.Second {
		t.Errorf("the flood's wait shows as %v", waited)
	}
	for len(m.events) > 0 {
		m.Handle(now, <-m.events)
	}
	wantAnswers(t, a.gathered, beats)
	a.input.put(last[5:], now)
	if waited := m.Handle(now, Event{kind: readable, association: a}); waited != 0 {
		t.Errorf("a wait of %v outlasts the flood", waited)
	}
	wantAnswers(t, a.gathered, beats+1)
}

func TestAFloodIsFinishedIfNoEventCanBeQueued(t *testing.T) {
	m, now := New(nil, nil), time.Now()
	m.events = make(chan Event)
	a := flooded(m, now, 3000)
	m.Handle(now, Event{kind: readable, association: a})
	wantAnswers(t, a.gathered, 3000)
}

func TestWhatCameBeforeABreakIsHandled(t *testing.T) {
	m, now := New(nil, nil), time.Now()
	a := flooded(m, now, 3000)
	m.Handle(now, Event{kind: readable, association: a})
	m.Handle(now, Event{kind: broken, association: a, err: io.EOF})
	sent, _ := a.output.take(nil)
	wantAnswers(t, sent, 3000)
}
