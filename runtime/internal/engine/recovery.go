package engine

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/store"
)

// A circuit's stored flags.
const (
	busyFlag = 1 << iota
	remotelyBlockedFlag
	blockingShift     = iota // two bits
	blockedByHandFlag = 1 << (blockingShift + 2)
)

func (d *destination) page(number isup.CIC) store.Page {
	page := store.Page{PointCode: uint32(d.pc), FirstCIC: uint16(number * store.PageSize)}
	first := min(int(page.FirstCIC), len(d.circuits))
	for i, c := range d.circuits[first:min(first+store.PageSize, len(d.circuits))] {
		if c == nil {
			continue
		}
		if page.Flags[i] = byte(c.blocking) << blockingShift; c.state != idle {
			page.Flags[i] |= busyFlag
		}
		if c.remotelyBlocked {
			page.Flags[i] |= remotelyBlockedFlag
		}
		if c.blockedByHand {
			page.Flags[i] |= blockedByHandFlag
		}
	}
	return page
}

// storedCall is the part of an answered call that refers to other things by number.
type storedCall struct {
	generation uint64
	pointCodes [2]mtp3.PointCode // 0 for a side that has no leg, or one that is in doubt
	ringing    bool
}

func (c *Call) fields(f *store.Fields) {
	stored := storedCall{generation: c.generation.number}
	for at, leg := range c.legs {
		if leg != nil && (leg.state == answered || leg.state == awaitANM) {
			stored.pointCodes[at], stored.ringing = leg.dest.pc, leg.state == awaitANM
		}
	}
	c.storedFields(f, &stored)
}

// storedFields is the stored form of an answered call. New fields go at the end.
func (c *Call) storedFields(f *store.Fields, stored *storedCall) {
	facts := &c.Facts
	store.Number(f, &stored.generation)
	store.Number(f, &c.answeredIn)
	for at := range c.cics {
		store.Number(f, &stored.pointCodes[at])
		store.Number(f, &c.cics[at])
	}
	for _, instant := range [...]*Instant{&c.seized, &c.answered, &c.suspendedUntil} {
		store.Number(f, instant)
	}
	store.Text(f, &c.iam)
	for _, digits := range [...]*string{
		&c.dialled, &facts.Called, &facts.LRN, &facts.Calling, &facts.Charge, &facts.Carrier, &facts.JIP, &facts.Redirecting, &facts.OriginalCalled,
	} {
		store.Digits(f, digits)
	}
	for _, text := range [...]*string{&facts.Trunk, &facts.OutTrunk, &facts.Bearer} {
		store.Text(f, text)
	}
	for _, number := range [...]*int{&facts.Nature, &facts.Category, &facts.OLI} {
		store.Number(f, number)
	}
	controlled := c.controller != nil
	for _, flag := range [...]*bool{&facts.Translated, &facts.Restricted, &facts.Emergency, &stored.ringing, &controlled} {
		store.Flag(f, flag)
	}
	if c.Details.Fields(f); controlled {
		if c.controller == nil {
			c.controller = c.sw.NewController(c)
		}
		c.controller.Fields(f)
	}
}

// Recover takes up the stored calls and circuits, after the first Load and before any message.
// Answered calls carry on under the policy that policyOf finds for them. A circuit that was busy with
// anything else is in doubt, and is reset.
func (s *Switch) Recover(state store.State, policyOf func(generation uint64) *rules.Policy) error {
	s.journal.open, s.journal.synced, s.lastCall = state.LastBatch+1, state.LastBatch, state.LastCallID
	stale := !state.SnapshotAt.IsZero()
	var controlled []*Call
	for _, change := range state.Calls {
		c, err := s.recoverCall(change, policyOf)
		switch {
		case err != nil:
			return fmt.Errorf("call %d: %w", change.ID, err)
		case stale:
			c.endUnseen(At(state.SnapshotAt))
		case c.controller != nil:
			controlled = append(controlled, c)
		case c.answeredIn > state.SentBatch: // the node stopped between storing the answer and sending it
			c.legs[Calling].sendBare(isup.ANM, atOnce)
		}
	}
	for _, page := range state.Pages {
		if d := s.destinations[mtp3.PointCode(page.PointCode)]; d != nil {
			d.recoverPage(page)
		}
	}
	for _, d := range s.sortedDestinations() {
		for cic := isup.CIC(0); stale && cic <= isup.MaxCIC; cic++ {
			if c := d.circuit(cic); c != nil {
				c.beginReset()
			}
		}
		d.settle()
	}
	for _, c := range controlled {
		if !c.cleared {
			c.controller.Restored()
		}
	}
	return nil
}

func (s *Switch) recoverCall(change store.CallChange, policyOf func(uint64) *rules.Policy) (*Call, error) {
	c := &Call{sw: s, id: change.ID, leaver: Node}
	var stored storedCall
	if err := store.Decode(change.State, func(f *store.Fields) { c.storedFields(f, &stored) }); err != nil {
		return nil, err
	}
	i := slices.IndexFunc(s.generations, func(g *generation) bool { return g.number == stored.generation })
	if i < 0 {
		i, s.generations = 0, slices.Insert(s.generations, 0, s.newGeneration(stored.generation, cmp.Or(policyOf(stored.generation), s.active.policy)))
	}
	c.generation = s.generations[i]
	c.generation.users++
	s.Stats.Calls++
	for at, cic := range c.cics {
		if stored.pointCodes[at] == 0 {
			continue
		}
		d := s.destination(stored.pointCodes[at])
		leg := d.circuit(cic)
		if leg == nil { // the policy has dropped it since
			leg = d.make(cic & isup.MaxCIC)
		}
		if leg.call != nil {
			leg.call.endUnseen(c.seized) // it must have ended before this one began
		}
		c.attach(Side(at), leg, answered)
	}
	if c.progressed, c.connected = true, !stored.ringing; stored.ringing {
		c.legs[Called].enter(awaitANM)
	}
	c.supervise()
	return c, nil
}

// endUnseen bills a call whose end the node did not see, up to when it was last known to be up.
func (c *Call) endUnseen(lastKnown Instant) {
	c.setCause(c.generation.treatments.cause(c.generation.treatments.reorder))
	answered := c.answered
	if c.finish(); answered != 0 {
		record := &c.sw.journal.billing[len(c.sw.journal.billing)-1]
		record.Released, record.Estimated = max(lastKnown, answered).timestamp(), true
	}
}

func (d *destination) recoverPage(page store.Page) {
	for i, flags := range page.Flags {
		if flags == 0 {
			continue
		}
		c := d.circuit(isup.CIC(page.FirstCIC) + isup.CIC(i))
		if c == nil {
			continue
		}
		c.blockedByHand = flags&blockedByHandFlag != 0
		c.setRemotelyBlocked(flags&remotelyBlockedFlag != 0)
		if stored := blocking(flags >> blockingShift & 3); stored != unblocked {
			c.setBlocking(stored)
		}
		if flags&busyFlag != 0 && c.state == idle {
			c.beginReset()
		}
	}
}
