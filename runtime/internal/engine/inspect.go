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

// Circuits yields every circuit that has been in use, by point code and CIC.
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
				if c == nil || c.legs[Calling] != nil && c.legs[Calling] != leg {
					continue
				}
				if !yield(CallInfo{c.id, c.generation.number, c.Facts, c.cics[Calling], c.cics[Called], states[leg.state].name, c.seized, c.answered}) {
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

// GroupInfo counts a trunk group's circuits.
type GroupInfo struct {
	Name                    string
	PointCode               mtp3.PointCode
	Reach                   Reach
	Circuits, Busy, Blocked int
}

// Groups describes the active policy's trunk groups.
func (s *Switch) Groups() []GroupInfo {
	all := make([]GroupInfo, len(s.active.groups))
	for i, grp := range s.active.groups {
		all[i] = GroupInfo{Name: grp.trunk.Name, PointCode: grp.dest.pc, Reach: grp.dest.reach, Circuits: len(grp.trunk.CICs)}
		for c := range grp.dest.all() {
			if c.group != grp {
				continue
			}
			if c.state != idle {
				all[i].Busy++
			}
			if c.remotelyBlocked || c.blocking != unblocked {
				all[i].Blocked++
			}
		}
	}
	return all
}

// Idle reports whether a circuit exists and is idle.
func (s *Switch) Idle(pc mtp3.PointCode, cic isup.CIC) bool {
	d := s.destinations[pc]
	return d != nil && d.circuit(cic) != nil && d.circuit(cic).state == idle
}
