package sim

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/fstest"
	"time"

	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

// The fault simulation. Exchanges with an ISUP of their own place calls through the node, over links
// that lose, repeat and reorder messages and go down, while the node reloads and crashes. Operators
// press keys at random, and a database answers well, badly or never. Then the
// faults stop, and nothing may be left over or billed wrongly.

const (
	step      = 50 * time.Millisecond
	stormTime = 20 * time.Minute
	calmTime  = 15 * time.Minute
	circuits  = 6
)

// variant is one of the policies that the node moves between. They differ in routes, circuits and blocking.
func variant(t *testing.T, n int) *rules.Policy {
	p, err := rules.Compile(fstest.MapFS{"p.cord": {Data: fmt.Appendf(nil, `office O { point_code 1-1-3 }
trunk A { dpc 1-1-1  cics 1..6  routing_context 1 }
trunk B { dpc 1-1-2  cics 1..%d  routing_context 2  %s }
trunk C%d { dpc 1-1-4  cics 1..6  routing_context 4  selseq ASEQ }
table HNPACODE { fromdigs rte
1 1
2 2
3 3 }
table RTEREF { rte rtelist
1 [A]
2 [B, C%[3]d]
3 [C%[3]d delete 1, A] }
table PORTNUMS { lnpkey gttname
222 LRNGTT
333 FARGTT }
table C7GTTYPE { gttname gtnum
LRNGTT
FARGTT 244 }
routeset SCP { dpc 1-1-9  routing_context 9 }
table C7GTT { gttname fromdig pcname
FARGTT 3 SCP }
table C7LOCSSN { ssname ssnumber
TOPSLNP 132 }
table ISUPTRK { grpkey rlt
A NONE
B RLT_FAR }
table TOPSPOS { position
P0
P1
P2 }
table TOPSPARM { parmname parmval
OSNC_OUTGOING_DEFAULT Y
POSITION_HOLD_LIMIT 2m }
table PORTED { tn lrn
2222222 3000000000 }
trigger forward at t_no_answer { trunks B  timer 8s  then connect 1000000000 }
rule busy at o_called_party_busy { when call.called startsWith "3" then connect 2000000000 }
`, 6-n%3, []string{"", "blocked 1", "blocked 2..4"}[n/3%3], n%2)}})
	Must(t, err)
	return p
}

type flight struct {
	due engine.Instant
	mtp3.Message
}

type simulation struct {
	*testing.T
	random    *rand.Rand
	node      *Node
	exchanges []*exchange
	inFlight  []flight
	storm     bool
	commit    int // how far the current commit has got
	down      map[mtp3.PointCode]bool

	calls     int
	delivered map[string]int  // IAMs that reached the node, by calling number
	connected map[string]bool // calls whose callers heard the answer
	crashes   int
}

func (s *simulation) chance(oneIn int) bool { return s.random.IntN(oneIn) == 0 }

func (s *simulation) fault(oneIn int) bool { return s.storm && s.chance(oneIn) }

// carry puts a message on a link. In calm, a link keeps order and loses nothing.
func (s *simulation) carry(m mtp3.Message) {
	if s.down[m.OPC] || s.down[m.DPC] || s.fault(40) {
		return
	}
	due := s.node.Now().Add(step)
	if s.fault(40) {
		due = due.Add(time.Duration(s.random.IntN(20)) * step)
	}
	if s.inFlight = append(s.inFlight, flight{due, m}); s.fault(40) {
		s.inFlight = append(s.inFlight, flight{due.Add(time.Duration(s.random.IntN(4)) * step), m})
	}
}

func (s *simulation) tick() {
	n := s.node
	n.Advance(n.Now().Add(step))
	arriving := s.inFlight
	s.inFlight = nil
	for _, f := range arriving {
		switch i := slices.IndexFunc(s.exchanges, func(e *exchange) bool { return e.pc == f.DPC }); {
		case f.due > n.Now():
			s.inFlight = append(s.inFlight, f)
		case f.DPC == databasePC:
			s.answerQuery(f.Payload)
		case i >= 0:
			s.exchanges[i].receive(f.Payload)
		default:
			s.delivered[callerOf(f.Payload)]++
			n.Receive(f.Message)
		}
	}
	for _, e := range s.exchanges {
		if e.tick(); s.fault(3000) || s.down[e.pc] && s.chance(100) {
			s.down[e.pc] = !s.down[e.pc]
		}
		n.SetReach(e.pc, map[bool]engine.Reach{false: engine.Reachable}[s.down[e.pc]])
	}
	n.SetReach(databasePC, engine.Reachable)
	s.operate()
	// A commit takes three ticks, so that messages and crashes fall at each point of it.
	[]func(){n.BeginCommit, n.WriteCommit, n.FinishCommit}[s.commit]()
	s.commit = (s.commit + 1) % 3
	for _, p := range n.Sent {
		s.carry(p.Message)
	}
	n.Sent, n.Faults, n.Logs, n.Events = nil, nil, nil, nil
	switch {
	case s.fault(1500):
		n.Reload(variant(s.T, s.random.IntN(18)))
	case s.fault(1000):
		s.commit, s.crashes = 0, s.crashes+1
		Must(s, n.Restart())
	}
}

func (s *simulation) checkNothingLeaked() {
	n := s.node
	for c := range n.Circuits() {
		if !c.Idle {
			s.Errorf("the node's circuit %d to %v is %s", c.CIC, c.PointCode, c.State)
		}
	}
	for _, e := range s.exchanges {
		for cic, c := range e.circuits {
			if c.state != idle {
				s.Errorf("circuit %d of %v is in state %d", cic, e.pc, c.state)
			}
		}
	}
	if n.TC.Open() != 0 || n.Operators.Waiting() != 0 {
		s.Errorf("left: %d queries, %d queued calls", n.TC.Open(), n.Operators.Waiting())
	}
	if n.Stats.Calls != 0 || n.Timers() != 0 || n.StoredCalls() != 0 || len(n.Generations()) != 1 || n.Unsynced() != 0 {
		s.Errorf("left: %d calls, %d timers, %d stored calls, %d generations", n.Stats.Calls, n.Timers(), n.StoredCalls(), len(n.Generations()))
	}
}

func (s *simulation) checkBilling() {
	bills, ids := map[string]int{}, map[uint64]bool{}
	for _, r := range s.node.Billing {
		if r.Service != "" {
			continue
		}
		// An IAM that the link repeated can make two real calls.
		if bills[r.Calling]++; ids[r.CallID] || bills[r.Calling] > s.delivered[r.Calling] || r.Duration() < 0 || r.Estimated {
			s.Errorf("wrongly billed: %+v", r)
		}
		ids[r.CallID] = true
	}
	for calling := range s.connected {
		if bills[calling] == 0 {
			s.Errorf("the call from %s was answered and never billed", calling)
		}
	}
	if len(s.connected) < 100 || s.crashes == 0 {
		s.Errorf("only %d calls were answered, with %d crashes", len(s.connected), s.crashes)
	}
}

func simulate(t *testing.T, seed uint64) *simulation {
	s := &simulation{
		T: t, random: rand.New(rand.NewPCG(seed, 0)), node: NewNode(engine.At(time.Unix(1e9, 0)), variant(t, 0), nil),
		down: map[mtp3.PointCode]bool{}, delivered: map[string]int{}, connected: map[string]bool{},
	}
	for _, pc := range []mtp3.PointCode{0x010101, 0x010102, 0x010104} {
		s.exchanges = append(s.exchanges, &exchange{simulation: s, pc: pc})
	}
	for tick := range (stormTime + calmTime) / step {
		s.storm = tick < stormTime/step
		s.tick()
	}
	return s
}

func TestFaultSimulation(t *testing.T) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			s := simulate(t, seed)
			s.checkNothingLeaked()
			s.checkBilling()
			s.checkOperatorBilling()
		})
	}
}

func TestSimulationIsDeterministic(t *testing.T) {
	if first, second := simulate(t, 1), simulate(t, 1); fmt.Sprint(first.node.Billing) != fmt.Sprint(second.node.Billing) {
		t.Error("one seed gave two histories")
	}
}
