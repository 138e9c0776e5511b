package sim

import (
	"fmt"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
)

// exchange is a neighbour in the fault simulation: a small ISUP that shares no logic with the node's.
type exchange struct {
	*simulation
	pc, home  mtp3.PointCode
	circuits  [circuits + 1]circuit
	reference string // the latest that it was given
}

type circuit struct {
	state    int
	deadline engine.Instant
	caller   string
}

const (
	idle = iota
	calling
	ringing
	talking
	releasing
)

// callerTag is a private parameter in which an ANM names the call that it answers.
const callerTag = 0xfd

func field(t isup.Type, name string) *fields.Field {
	for _, f := range fields.Of(t) {
		if f.Name == name {
			return f
		}
	}
	panic(name)
}

func callerOf(payload []byte) string {
	var m isup.Message
	if m.Decode(payload) != nil || m.Type != isup.IAM {
		return ""
	}
	return field(isup.IAM, "calling").Get(&m)
}

func (e *exchange) transmit(m isup.Message) {
	payload, _ := m.Append(nil)
	e.carry(mtp3.Message{OPC: e.pc, DPC: e.home, Payload: payload})
}

func (e *exchange) send(cic int, t isup.Type, values ...string) {
	m := fields.Usual(t)
	for m.CIC = isup.CIC(cic); len(values) > 0; values = values[2:] {
		_ = field(t, values[0]).Set(&m, values[1])
	}
	if t == isup.ANM {
		m.Set(callerTag, []byte(e.circuits[cic].caller))
	}
	e.transmit(m)
}

func (e *exchange) enter(cic, state, leastSeconds, mostSeconds int) {
	wait := time.Duration(leastSeconds)*time.Second + time.Duration(e.random.Int64N(int64(time.Duration(mostSeconds-leastSeconds)*time.Second)+1))
	e.circuits[cic].state, e.circuits[cic].deadline = state, e.node.Now().Add(wait)
}

func (e *exchange) release(cic int, cause string) {
	e.send(cic, isup.REL, "cause", cause)
	e.enter(cic, releasing, 5, 5)
}

func (e *exchange) tick() {
	for cic := 1; cic <= circuits; cic++ {
		switch c := &e.circuits[cic]; {
		case c.state == idle && e.fault(300):
			e.calls++
			c.caller = fmt.Sprintf("5%09d", e.calls)
			values := []string{"calling", c.caller, "called", pick(e.simulation, e.numbers...)}
			if e.chance(4) {
				values = append(values, "sap", pick(e.simulation, "86", "86", "87"), "oli", pick(e.simulation, "6", "27"))
			}
			e.send(cic, isup.IAM, append(values, e.signalled...)...)
			e.enter(cic, calling, 0, 40)
		case c.state == calling && e.fault(400):
			e.send(cic, isup.FAC, "sap", pick(e.simulation, "84", "8D", "8E", "B8"))
		case e.fault(20_000):
			e.misbehave(cic)
		case c.state == idle || c.deadline > e.node.Now():
		case c.state == ringing && e.chance(4):
			e.release(cic, []string{"17", "34", "19"}[e.random.IntN(3)])
		case c.state == ringing:
			e.send(cic, isup.ANM)
			e.enter(cic, talking, 0, 20)
		case c.state == talking && e.chance(5):
			e.send(cic, isup.SUS)
			e.enter(cic, talking, 10, 50)
		default:
			e.release(cic, "16")
		}
	}
}

// misbehave sends maintenance or nonsense. Any call that it upsets ends at its deadline.
func (e *exchange) misbehave(cic int) {
	types := []isup.Type{isup.RSC, isup.GRS, isup.BLO, isup.UBL, isup.CGB, isup.CGU, isup.CCR, isup.CRM, isup.UCIC, isup.BLA, isup.RES, isup.COT}
	e.send(cic, types[e.random.IntN(len(types))])
}

func (e *exchange) receive(payload []byte) {
	var m isup.Message
	if err := m.Decode(payload); err != nil {
		e.Fatalf("the node sent %x: %v", payload, err)
	}
	if answer, due := fields.Acknowledgement(&m); due {
		e.transmit(answer)
	}
	cic := int(m.CIC)
	c := &e.circuits[cic]
	controls := e.pc > e.home == (cic%2 == 0)
	if m.Type == isup.ACM {
		e.reference = field(isup.ACM, "reference").Get(&m)
	}
	tag, _ := m.Find(callerTag)
	switch {
	case m.Type == isup.IAM && (c.state == idle || c.state == calling && !controls):
		c.caller = callerOf(payload)
		e.send(cic, isup.ACM)
		e.enter(cic, ringing, 0, 10)
	case m.Type == isup.FAR:
		e.send(cic, pick(e.simulation, isup.FAA, isup.FAA, isup.FRJ), "facility", fmt.Sprintf("%X", m.Fixed))
	case m.Type == isup.ANM && c.state == calling:
		if string(tag) == c.caller && e.pc != wildPlatformPC { // whose legs are merged into others
			e.connected[c.caller] = true
		}
		e.enter(cic, talking, 0, 20)
	case (m.Type == isup.ACM || m.Type == isup.ANM) && c.state == idle:
		e.release(cic, "41")
	case m.Type == isup.RLC && c.state != idle && c.state != releasing: // T1.113.4 2.9.5.1
		e.release(cic, "41")
	case m.Type == isup.RLC, m.Type == isup.UCIC, m.Type == isup.RSC, m.Type == isup.REL && c.state != releasing:
		c.state = idle
	case m.Type == isup.GRS:
		for i := range int(m.Variable[0][0]) + 1 {
			e.circuits[cic+i].state = idle
		}
	}
}
