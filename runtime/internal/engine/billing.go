package engine

import (
	"github.com/cordboard/cordboard/store"
)

// bill ends an answered call's period with its record. The record and the call's new state, or its deletion,
// are one change, so a crash leaves either the period or its record.
func (c *Call) bill(releasedBy Side) {
	if c.answered != 0 {
		c.record(releasedBy)
		c.answered = 0 // it may have another period
		c.sw.timers.remove(&c.timer)
	}
}

// Record writes the record of a service, which has no time of its own.
func (c *Call) Record() {
	c.record(Node)
	r := &c.sw.journal.billing[len(c.sw.journal.billing)-1]
	r.Answered, r.Unanswered = r.Released, true
}

func (c *Call) record(releasedBy Side) {
	j, f := &c.sw.journal, &c.Facts
	c.sw.Stats.Billed++
	for _, leg := range c.legs {
		if leg != nil {
			leg.billedIn = j.open
		}
	}
	j.billed = append(j.billed, c)
	j.billing = append(j.billing, store.BillingRecord{
		CallID: c.id, Generation: c.generation.number,
		Calling: f.Calling, Charge: f.Charge, Dialled: c.dialled, Called: f.Called, LRN: f.LRN,
		Carrier: f.Carrier, JIP: f.JIP, OLI: f.OLI,
		InTrunk: f.Trunk, InCIC: uint16(c.cics[Calling]), OutTrunk: f.OutTrunk, OutCIC: uint16(c.cics[Called]),
		Seized: c.seized.Timestamp(), Answered: c.answered.Timestamp(), Released: max(c.sw.now, c.answered).Timestamp(),
		Cause: int(c.cause.value), ReleasedBy: releasedBy.String(), Details: c.Details,
	})
	for _, companion := range c.companions {
		companion.Bill(&j.billing[len(j.billing)-1])
	}
}
