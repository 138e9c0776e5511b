package engine

import (
	"maps"
	"slices"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
)

// group is a trunk group. It outlives generations, so that an old call finds it by name.
type group struct {
	trunk *rules.Trunk // nil once the active policy has no such group
	dest  *destination
	idle  queue[*circuit] // the circuits that a call may seize
}

// provision makes the circuits match a policy. One that is removed while busy finishes first.
func (s *Switch) provision(g *generation) {
	unchanged := map[*group]bool{}
	for i, t := range g.policy.Trunks {
		unchanged[g.groups[i]] = sameCircuits(g.groups[i].trunk, t)
	}
	changed := map[*destination]bool{}
	for _, grp := range s.groups {
		if grp.trunk != nil && !unchanged[grp] {
			changed[grp.dest] = true
			for _, cic := range grp.trunk.CICs {
				grp.dest.circuit(isup.CIC(cic)).leaveGroup()
			}
			grp.trunk = nil
		}
	}
	for i, t := range g.policy.Trunks {
		grp := g.groups[i]
		if grp.trunk = t; !unchanged[grp] {
			grp.dest = s.destination(mtp3.PointCode(t.DPC))
			changed[grp.dest] = true
			for _, cic := range t.CICs {
				grp.dest.equip(isup.CIC(cic)).group = grp
			}
		}
	}
	for _, d := range s.sortedDestinations() {
		if changed[d] {
			d.settle()
		}
	}
}

func sameCircuits(a, b *rules.Trunk) bool {
	return a != nil && a.DPC == b.DPC && a.Direction == b.Direction && a.Selection == b.Selection &&
		slices.Equal(a.CICs, b.CICs) && slices.Equal(a.Blocked, b.Blocked)
}

func (s *Switch) sortedDestinations() []*destination {
	var all []*destination
	for _, pc := range slices.Sorted(maps.Keys(s.destinations)) {
		all = append(all, s.destinations[pc])
	}
	return all
}

// settle applies the circuits' new groups: it drops, offers, blocks and unblocks them.
func (d *destination) settle() {
	for c := range d.all() {
		c.wantBlocked(c.group != nil && c.listedAsBlocked())
		c.offer()
	}
	d.sendBlocking()
	if !slices.ContainsFunc(d.circuits, func(c *circuit) bool { return c != nil }) {
		d.sw.timers.remove(&d.timer)
		delete(d.sw.destinations, d.pc)
	}
}

func (c *circuit) listedAsBlocked() bool {
	_, found := slices.BinarySearch(c.group.trunk.Blocked, uint16(c.cic))
	return found
}

func (c *circuit) leaveGroup() {
	c.group.idle.remove(&c.turn)
	c.group = nil
}

// offer keeps the circuit in its group's idle queue exactly while a call may seize it, and forgets
// an idle circuit that has no group.
func (c *circuit) offer() {
	switch {
	case c.group == nil && c.state == idle:
		c.sw.timers.remove(&c.blockingTimer)
		c.dest.circuits[c.cic] = nil
		c.dest.touch(c.cic)
	case c.group == nil:
	case c.state != idle || c.remotelyBlocked || c.blocking != unblocked || c.group.trunk.Direction == rules.Incoming:
		c.group.idle.remove(&c.turn)
	case !c.turn.queued():
		c.group.idle.set(&c.turn, c.rank())
	}
}

// rank orders idle circuits. Most and least idle prefer the circuits that this end controls, which
// makes dual seizure rare and this end its winner (T1.113.4 2.9.1).
func (c *circuit) rank() int64 {
	c.sw.idleOrder++
	rank := c.sw.idleOrder
	switch c.group.trunk.Selection {
	case rules.Ascending:
		return int64(c.cic)
	case rules.Descending:
		return -int64(c.cic)
	case rules.LeastIdle:
		rank = -rank
	case rules.MostIdle:
	}
	if !c.controlled() {
		rank += 1 << 61
	}
	return rank
}

// controlled reports whether this end wins a dual seizure: the higher point code has the even circuits.
func (c *circuit) controlled() bool { return c.sw.active.pointCode > c.dest.pc == (c.cic%2 == 0) }
