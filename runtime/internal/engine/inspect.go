package engine

import (
	"iter"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
)

// CircuitInfo describes a circuit.
type CircuitInfo struct {
	PointCode mtp3.PointCode
	CIC       isup.CIC
	Trunk     string // empty once the policy has dropped the circuit
	State     string
	Idle      bool

	LocallyBlocked, RemotelyBlocked bool
}

// Circuits yields every circuit, by point code and CIC.
func (s *Switch) Circuits() iter.Seq[CircuitInfo] {
	return func(yield func(CircuitInfo) bool) {
		for _, d := range s.sortedDestinations() {
			for c := range d.all() {
				info := CircuitInfo{d.pc, c.cic, "", states[c.state].name, c.state == idle, c.blocking != unblocked, c.remotelyBlocked}
				if c.group != nil {
					info.Trunk = c.group.trunk.Name
				}
				if !yield(info) {
					return
				}
			}
		}
	}
}

// CallInfo describes a call in progress.
type CallInfo struct {
	ID, Generation   uint64
	Facts            rules.Call
	InCIC, OutCIC    isup.CIC
	State            string
	Seized, Answered Instant
}

// Calls yields the calls in progress, in the order of their first circuits.
func (s *Switch) Calls() iter.Seq[CallInfo] {
	return func(yield func(CallInfo) bool) {
		for _, d := range s.sortedDestinations() {
			for leg := range d.all() {
				c := leg.call
				if c == nil || c.legs[calling] != nil && c.legs[calling] != leg {
					continue
				}
				if !yield(CallInfo{c.id, c.generation.number, c.Facts, c.cics[calling], c.cics[called], states[leg.state].name, c.seized, c.answered}) {
					return
				}
			}
		}
	}
}

// Timers is how many timers are running.
func (s *Switch) Timers() int { return len(s.timers.entries) }

// Reach says how a point code can be reached.
func (s *Switch) Reach(pc mtp3.PointCode) Reach {
	if d := s.destinations[pc]; d != nil {
		return d.reach
	}
	return Unreachable
}
