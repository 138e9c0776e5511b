package sim

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"testing/fstest"
	"time"

	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/features"
	"github.com/cordboard/cordboard/runtime/internal/features/in/scf"
	"github.com/cordboard/cordboard/runtime/internal/features/osnc"
	"github.com/cordboard/cordboard/runtime/internal/features/rlt"
	"github.com/cordboard/cordboard/runtime/internal/features/ss/lines"
	"github.com/cordboard/cordboard/runtime/internal/ss7/relation"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/store"
)

// The fault simulation. Exchanges with an ISUP of their own place calls through some nodes, over links
// that lose, repeat and reorder messages and go down, while the nodes reload and crash. Ports are worked
// at random, and other nodes answer well, badly or never. Then the faults stop, and nothing may be left
// over or billed wrongly.

const (
	step      = 50 * time.Millisecond
	stormTime = 20 * time.Minute
	calmTime  = 15 * time.Minute
	circuits  = 6
)

// scenario is a network, and what happens in it.
type scenario struct {
	name  string
	seeds uint64
	// policies gives each node's text, in one of 18 variants.
	policies func(variant int) []string
	// homes has each exchange's node, and numbers are what the exchanges call.
	homes     [][2]mtp3.PointCode
	numbers   []string
	signalled []string // further fields of their IAMs
	// act is called at every tick, and stranger with a message for neither a node nor an exchange.
	act      func(*simulation)
	stranger func(*simulation, mtp3.Message)
	check    func(*simulation)
}

var scenarios = []*scenario{&operators, &intelligent, &releaseLinks, &subscribers}

type flight struct {
	due engine.Instant
	mtp3.Message
}

type member struct {
	*Node
	pc     mtp3.PointCode
	commit int // how far the current commit has got
}

type simulation struct {
	*testing.T
	*scenario
	random    *rand.Rand
	nodes     []*member
	node      *member // the first
	exchanges []*exchange
	inFlight  []flight
	storm     bool
	down      map[mtp3.PointCode]bool

	calls     int
	delivered map[string]int  // IAMs that reached a node, by calling number
	connected map[string]bool // calls whose callers heard the answer
	crashes   int
}

func (s *simulation) chance(oneIn int) bool { return s.random.IntN(oneIn) == 0 }

func (s *simulation) fault(oneIn int) bool { return s.storm && s.chance(oneIn) }

func pick[T any](s *simulation, choices ...T) T { return choices[s.random.IntN(len(choices))] }

func (s *simulation) policy(node, variant int) *rules.Policy {
	p, err := rules.Compile(fstest.MapFS{"p.cord": {Data: []byte(s.policies(variant)[node])}})
	Must(s, err)
	return p
}

// carry puts a message on a link. In calm, a link keeps order and loses nothing.
func (s *simulation) carry(m mtp3.Message) {
	if s.down[m.OPC] || s.down[m.DPC] || s.fault(40) {
		return
	}
	due := s.node.Now().Add(step)
	if s.fault(40) {
		due = due.Add(time.Duration(s.random.IntN(20)) * step)
	}
	s.inFlight = append(s.inFlight, flight{due, m})
	if s.fault(40) {
		s.inFlight = append(s.inFlight, flight{due.Add(time.Duration(s.random.IntN(4)) * step), m})
	}
}

// garble now and then spoils an octet of a message.
func (s *simulation) garble(payload []byte, oneIn int) []byte {
	if len(payload) > 0 && s.fault(oneIn) {
		payload = slices.Clone(payload)
		payload[s.random.IntN(len(payload))] = byte(s.random.Uint32())
	}
	return payload
}

func (s *simulation) tick() {
	now := s.node.Now().Add(step)
	for _, n := range s.nodes {
		n.Advance(now)
	}
	arriving := s.inFlight
	s.inFlight = nil
	for _, f := range arriving {
		node := slices.IndexFunc(s.nodes, func(n *member) bool { return n.pc == f.DPC })
		switch i := slices.IndexFunc(s.exchanges, func(e *exchange) bool { return e.pc == f.DPC }); {
		case f.due > now:
			s.inFlight = append(s.inFlight, f)
		case i >= 0 && f.Service != mtp3.ISUP: // the answer to a garbled address
		case i >= 0:
			s.exchanges[i].receive(f.Payload)
		case node >= 0:
			s.delivered[callerOf(f.Payload)]++
			s.nodes[node].Receive(f.Message)
		default:
			s.stranger(s, f.Message)
		}
	}
	for _, e := range s.exchanges {
		e.tick()
		if s.fault(3000) || s.down[e.pc] && s.chance(100) {
			s.down[e.pc] = !s.down[e.pc]
		}
	}
	s.act(s)
	for i, n := range s.nodes {
		s.tickNode(i, n)
	}
}

func (s *simulation) tickNode(i int, n *member) {
	for _, t := range n.Policy().Trunks {
		n.SetReach(mtp3.PointCode(t.DPC), map[bool]engine.Reach{false: engine.Reachable}[s.down[mtp3.PointCode(t.DPC)]])
	}
	// A commit takes three ticks, so that messages and crashes fall at each point of it.
	[]func(){n.BeginCommit, n.WriteCommit, n.FinishCommit}[n.commit]()
	n.commit = (n.commit + 1) % 3
	for _, p := range n.Sent {
		s.carry(p.Message)
	}
	n.Sent, n.Faults, n.Logs, n.Events = nil, nil, nil, nil
	switch {
	case s.fault(1500):
		n.Reload(s.policy(i, s.random.IntN(18)))
	case s.fault(1000):
		n.commit, s.crashes = 0, s.crashes+1
		Must(s, n.Restart())
	}
}

func (s *simulation) checkNothingLeaked() {
	for _, e := range s.exchanges {
		for cic, c := range e.circuits {
			if c.state != idle {
				s.Errorf("circuit %d of %v is in state %d", cic, e.pc, c.state)
			}
		}
	}
	for _, n := range s.nodes {
		for c := range n.Circuits() {
			if !c.Idle {
				s.Errorf("%v: circuit %d to %v is %s", n.pc, c.CIC, c.PointCode, c.State)
			}
		}
		left := map[string]int{
			"queries": n.TC.Open(), "operator calls": features.Of[osnc.Service](n.Exchange).Waiting(), "dialogues": features.Of[relation.Layer](n.Exchange).Open(), "services": features.Of[scf.Function](n.Exchange).Running(),
			"release link resources": features.Of[rlt.Service](n.Exchange).Held(), "lines in use": features.Of[lines.Exchange](n.Exchange).Held(), "queued calls": features.Of[scf.Function](n.Exchange).Waiting(), "calls": n.Stats.Calls, "timers": n.Timers(), "stored calls": n.StoredCalls(),
			"old generations": len(n.Generations()) - 1, "changes": n.Unsynced(),
		}
		for _, r := range n.records {
			if r.Kind != store.DataRecord && r.Kind != store.SettingsRecord {
				left["records of kind "+string(r.Kind)]++
			}
		}
		for what, count := range left {
			if count != 0 {
				s.Errorf("%v is left with %d %s", n.pc, count, what)
			}
		}
	}
}

// checkPeriods allows a call several periods, which must not overlap, and returns how many there were.
func (s *simulation) checkPeriods(counts func(*store.BillingRecord) bool) (periods int) {
	for _, n := range s.nodes {
		billedUntil := map[uint64]store.Timestamp{}
		for _, r := range n.Billing {
			if r.Unanswered {
				continue
			}
			if r.Answered < billedUntil[r.CallID] || r.Duration() < 0 || r.Estimated {
				s.Errorf("wrongly billed: %+v", r)
			}
			billedUntil[r.CallID] = r.Released
			if counts(&r) {
				periods++
			}
		}
	}
	return periods
}

// checkAnswersAreBilled holds every node's records against what the callers heard.
func (s *simulation) checkAnswersAreBilled(least int) {
	billed := map[string]bool{}
	for _, n := range s.nodes {
		for _, r := range n.Billing {
			billed[r.Calling] = true
		}
	}
	for calling := range s.connected {
		if !billed[calling] {
			s.Errorf("the call from %s was answered and never billed", calling)
		}
	}
	if len(s.connected) < least || s.crashes == 0 {
		s.Errorf("only %d calls were answered, with %d crashes", len(s.connected), s.crashes)
	}
}

func simulate(t *testing.T, network *scenario, seed uint64) *simulation {
	s := &simulation{
		T: t, scenario: network, random: rand.New(rand.NewPCG(seed, 0)),
		down: map[mtp3.PointCode]bool{}, delivered: map[string]int{}, connected: map[string]bool{},
	}
	for i := range network.policies(0) {
		p := s.policy(i, 0)
		s.nodes = append(s.nodes, &member{Node: NewNode(engine.At(time.Unix(1e9, 0)), p, nil), pc: mtp3.PointCode(p.Office.PointCode)})
	}
	s.node = s.nodes[0]
	for _, pair := range network.homes {
		s.exchanges = append(s.exchanges, &exchange{simulation: s, pc: pair[0], home: pair[1]})
	}
	for tick := range (stormTime + calmTime) / step {
		s.storm = tick < stormTime/step
		s.tick()
	}
	return s
}

func TestFaultSimulation(t *testing.T) {
	for _, network := range scenarios {
		for seed := range network.seeds {
			t.Run(fmt.Sprint(network.name, " ", seed), func(t *testing.T) {
				t.Parallel()
				s := simulate(t, network, seed)
				s.checkNothingLeaked()
				s.check(s)
			})
		}
	}
}

func TestSimulationIsDeterministic(t *testing.T) {
	for _, network := range scenarios {
		if first, second := simulate(t, network, 1), simulate(t, network, 1); !reflect.DeepEqual(first.node.Billing, second.node.Billing) {
			t.Errorf("%s: one seed gave two histories", network.name)
		}
	}
}
