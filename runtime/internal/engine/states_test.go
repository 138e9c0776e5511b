package engine

import (
	"math/rand/v2"
	"slices"
	"testing"
	"testing/fstest"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
	"github.com/cordboard/cordboard/store"
)

const a, b mtp3.PointCode = 0x010102, 0x010103

var twoGroups = func() *rules.Policy {
	p, err := rules.Compile(fstest.MapFS{"p.cord": {Data: []byte(`office O { point_code 1-1-1 }
trunk A { dpc 1-1-2  cics 1..3  routing_context 2 }
trunk B { dpc 1-1-3  cics 1..3  routing_context 3 }
table HNPACODE { fromdigs rte
2 1 }
table RTEREF { rte rtelist
1 [B] }`)}})
	if err != nil {
		panic(err)
	}
	return p
}()

// rig is a Switch between two neighbours that do only what the test says.
type rig struct {
	*Switch
	sent   []mtp3.Message
	billed int
}

func newRig(features ...Logic) *rig {
	r := &rig{}
	r.Switch = New(At(time.Unix(1e9, 0)), r)
	r.Features = func(*rules.Policy) []Logic { return features }
	r.Load(1, twoGroups)
	r.SetReach(a, Reachable)
	r.SetReach(b, Reachable)
	return r
}

func (r *rig) Send(m mtp3.Message) {
	m.Payload = slices.Clone(m.Payload)
	r.sent = append(r.sent, m)
}

func (*rig) Report(Fault) {}

func (*rig) Log(Log) {}

func (r *rig) sync() {
	var batch store.Batch
	r.TakeBatch(&batch)
	r.billed += len(batch.Billing)
	r.Synced()
}

// say has a neighbour send the usual form of each message on circuit 1, without a commit.
func (r *rig) say(from mtp3.PointCode, types ...isup.Type) *rig {
	for _, t := range types {
		m := fields.Usual(t)
		m.CIC = 1
		if t == isup.IAM {
			m.Variable[calledNumber] = []byte{0x83, 0x10, 0x02}
		}
		payload, _ := m.Append(nil)
		r.Receive(mtp3.Message{OPC: from, Payload: payload})
		clear(payload) // the engine may keep nothing of it
	}
	return r
}

func (r *rig) took() (types []isup.Type) {
	for _, m := range r.sent {
		types = append(types, isup.Type(m.Payload[2]))
	}
	r.sent = nil
	return types
}

// windDown has the parties hang up and the neighbours answer all they are asked, for an hour.
func (r *rig) windDown(t *testing.T) {
	t.Helper()
	for range 360 {
		for c := range r.Circuits() {
			if c.State == "answered" {
				r.Receive(mtp3.Message{OPC: c.PointCode, Payload: []byte{byte(c.CIC), 0, byte(isup.REL), 2, 0, 2, 0x80, 0x90}})
			}
		}
		for r.sync(); len(r.sent) > 0; r.sent = r.sent[1:] {
			var m isup.Message
			if err := m.Decode(r.sent[0].Payload); err != nil {
				t.Fatalf("the node sent %x: %v", r.sent[0].Payload, err)
			}
			if answer, due := fields.Acknowledgement(&m); due {
				payload, _ := answer.Append(nil)
				r.Receive(mtp3.Message{OPC: r.sent[0].DPC, Payload: payload})
			}
		}
		r.Advance(r.now.Add(10 * time.Second))
	}
	for c := range r.Circuits() {
		if !c.Idle {
			t.Errorf("%v circuit %d is stuck %s", c.PointCode, c.CIC, c.State)
		}
	}
	if r.Stats.Calls != 0 || r.Timers() != 0 || r.active.users != 1 || uint64(r.billed) != r.Stats.Answered {
		t.Errorf("%d calls, %d timers and %d users are left; %d of %d are billed", r.Stats.Calls, r.Timers(), r.active.users-1, r.billed, r.Stats.Answered)
	}
}

func TestEveryStateHasAWayOutAfterEveryMessage(t *testing.T) {
	octets := func(r *rig, payload ...byte) *rig { r.Receive(mtp3.Message{OPC: a, Payload: payload}); return r }
	// Each way leads circuit 1 of a neighbour to its state.
	ways := [stateCount]struct {
		at   mtp3.PointCode
		lead func(*rig) *rig
	}{
		idle:       {a, func(r *rig) *rig { return r }},
		reserved:   {a, func(r *rig) *rig { return r.say(a, isup.CRM) }},
		awaitCOT:   {a, func(r *rig) *rig { return octets(r, 1, 0, 1, 4, 0, 0, 10, 3, 3, 0, 0, 3, 0x83, 0x10, 2) }},
		incoming:   {a, func(r *rig) *rig { return r.say(a, isup.IAM) }},
		alerting:   {a, func(r *rig) *rig { return r.say(a, isup.IAM).say(b, isup.ACM) }},
		awaitACM:   {b, func(r *rig) *rig { return r.say(a, isup.IAM) }},
		awaitANM:   {b, func(r *rig) *rig { return r.say(a, isup.IAM).say(b, isup.ACM) }},
		answered:   {b, func(r *rig) *rig { return r.say(a, isup.IAM).say(b, isup.ANM) }},
		awaitRLC:   {b, func(r *rig) *rig { return r.say(a, isup.IAM, isup.REL) }},
		resetting:  {a, func(r *rig) *rig { return r.say(a, isup.ANM) }},
		awaitCCR:   {a, func(r *rig) *rig { return octets(r.say(a, isup.CCR), 1, 0, byte(isup.COT), 0) }},
		loopedBack: {a, func(r *rig) *rig { return r.say(a, isup.CCR) }},
		unequipped: {a, func(r *rig) *rig { return r.say(a, isup.UCIC) }},
	}
	for st, way := range ways {
		for code := range 256 {
			if typ := isup.Type(code); typ.Known() || code == 0x7f {
				t.Run(states[st].name+"/"+typ.String(), func(t *testing.T) {
					r := way.lead(newRig())
					if got := r.destinations[way.at].circuit(1).state; got != state(st) {
						t.Fatalf("the circuit is %s", states[got].name)
					}
					r.sync()
					r.took() // lost, so that only timers can bring it out
					r.say(way.at, typ).windDown(t)
				})
			}
		}
	}
}

func TestMessagesWaitForTheDisk(t *testing.T) {
	r := newRig()
	for _, step := range []struct {
		from                   mtp3.PointCode
		says                   []isup.Type
		atOnce, afterTheCommit []isup.Type
	}{
		{a, []isup.Type{isup.IAM}, nil, []isup.Type{isup.IAM}},
		{b, []isup.Type{isup.ACM, isup.ANM, isup.CPG}, []isup.Type{isup.ACM}, []isup.Type{isup.ANM, isup.CPG}},
		{a, []isup.Type{isup.REL, isup.REL}, []isup.Type{isup.REL}, []isup.Type{isup.RLC, isup.RLC}},
	} {
		before := r.say(step.from, step.says...).took()
		r.sync()
		if !slices.Equal(before, step.atOnce) || !slices.Equal(r.took(), step.afterTheCommit) {
			t.Errorf("after %v, %v left before the commit", step.says, before)
		}
	}
}

func TestAFailingDiskRefusesWhatItCouldNotBill(t *testing.T) {
	r := newRig().say(a, isup.IAM)
	r.sync()
	r.took()
	r.SetCondition(Condition{DiskFailing: true})
	if got := r.say(b, isup.ANM).took(); !slices.Equal(got, []isup.Type{isup.REL, isup.REL}) || r.Stats.Released[47] != 1 {
		t.Errorf("an answer led to %v", got)
	}
	r.say(a, isup.RLC).say(b, isup.RLC).say(a, isup.IAM, isup.RLC)
	r.Receive(mtp3.Message{OPC: a, Payload: []byte{1, 0, 1, 0, 0, 0, isup.CategoryEmergency, 3, 3, 0, 0, 3, 0x83, 0x10, 2}})
	if got := r.took(); !slices.Equal(got, []isup.Type{isup.REL, isup.IAM}) {
		t.Errorf("an ordinary and an emergency call led to %v", got)
	}
}

// waiter is a feature that suspends every call at one point.
type waiter struct {
	at        rules.Point
	call      *Call
	abandoned int
}

func (w *waiter) Armed(at rules.Point) bool { return at == w.at }
func (w *waiter) Abandoned(*Call)           { w.call, w.abandoned = nil, w.abandoned+1 }

func (w *waiter) Meet(c *Call, _ rules.Point) rules.Decision {
	w.call = c
	c.Suspend(w, 5*time.Second)
	return rules.Decision{}
}

func (w *waiter) TimedOut(*Call) rules.Decision {
	w.call = nil
	return rules.Decision{}
}

func TestASuspendedCallResumesOrIsAbandoned(t *testing.T) {
	w := &waiter{at: rules.AnalysedInfo}
	r := newRig(w).say(a, isup.IAM)
	r.sync()
	if len(r.took()) > 0 {
		t.Error("the call did not wait")
	}
	w.call.Resume(rules.Decision{Verb: rules.Release, Cause: 21})
	r.say(a, isup.RLC, isup.IAM, isup.REL)
	if got := r.took(); !slices.Equal(got, []isup.Type{isup.REL, isup.RLC}) || w.abandoned != 1 || r.Timers() != 0 {
		t.Errorf("sent %v, abandoned %d, with %d timers", got, w.abandoned, r.Timers())
	}
}

// play feeds a rig a script of neighbours, message types and pauses.
func play(t *testing.T, at rules.Point, script []byte) {
	t.Helper()
	w := &waiter{at: at}
	r := newRig(w)
	common := []isup.Type{isup.IAM, isup.IAM, isup.ACM, isup.ANM, isup.ANM, isup.REL, isup.RLC, isup.SUS, isup.RSC, isup.GRS, isup.BLO, isup.UBL, isup.UCIC}
	for _, step := range script {
		switch choice, from := int(step>>1)%(len(common)+3), a+mtp3.PointCode(step&1); choice {
		case len(common):
			r.Advance(r.now.Add(time.Duration(step) * 100 * time.Millisecond))
		case len(common) + 1:
			r.SetReach(from, Reach(step>>5&2))
		case len(common) + 2:
			r.sync()
		default:
			r.say(from, common[choice])
		}
	}
	r.SetReach(a, Reachable)
	r.SetReach(b, Reachable)
	r.windDown(t)
}

func TestNothingLeaksWhereverACallIsSuspended(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for _, at := range rules.Points() {
		for range 300 {
			script := make([]byte, 24)
			_, _ = random.Read(script)
			play(t, at, script)
			if t.Failed() {
				t.Fatalf("suspended at %v, with script %x", at, script)
			}
		}
	}
}

func FuzzReceive(f *testing.F) {
	f.Add([]byte{2, 0, 1, 0, 0x20, 0x10, 10, 3, 6, 9, 3, 0x80, 0x90, 0xa2, 3, 0x83, 0x10, 2, 0xc0, 4, 0xc0, 3, 0x14, 0x21, 0x3d, 1, 5, 0x23, 3, 0x21, 0x22, 2, 0})
	f.Add([]byte{0, 0, 0x18, 1, 1, 2, 7, 0xff})
	f.Fuzz(func(t *testing.T, payload []byte) {
		r := newRig().say(a, isup.IAM).say(b, isup.ANM)
		r.Receive(mtp3.Message{OPC: a, Payload: payload})
		r.windDown(t)
	})
}
