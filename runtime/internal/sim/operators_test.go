package sim

import (
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/runtime/internal/dialogue"
	"github.com/cordboard/cordboard/runtime/internal/fields"
	"github.com/cordboard/cordboard/runtime/internal/port"
	"github.com/cordboard/cordboard/store"
)

const databasePC = 0x010109

func pick[T any](s *simulation, choices ...T) T { return choices[s.random.IntN(len(choices))] }

// operate gives any command at all, and those that move a call along more often.
func (s *simulation) operate() {
	if !s.fault(4) {
		return
	}
	_ = s.node.Command(pick(s, "P0", "P1", "P2"), port.Command{
		Verb:  pick(s, "login", "float", "float", "outpulse", pick(s, port.Verbs...), pick(s, port.Verbs...)),
		Party: pick(s, "called", "calling", "billing"), Class: pick(s, "sent_paid", "collect", "third"), Queue: "GENERAL",
		Purpose: pick(s, "", "", "third", "inward", "verify", "back"), Number: pick(s, "1000000000", "2222222222", "3333333333"),
		Calling: "3333333330", Cents: 25, Seconds: 1 + s.random.IntN(10),
	})
}

func (s *simulation) answerQuery(query []byte) {
	answer := dialogue.Message{Kind: pick(s, "ANSWER", "ANSWER", "ANSWER", "ERROR", "UDTS", "ABORT", "CONTINUE", "GAP"), Values: []fields.Value{
		{Name: "lrn", Value: pick(s, "", "2002000000", "0000")}, {Name: "gap_digits", Value: pick(s, "", "", "333")}, {Name: "segments", Value: pick(s, "", "3")},
	}}
	segments, _ := answer.Compose(databasePC, nodePC, query)
	for _, payload := range segments {
		if s.fault(8) {
			payload[s.random.IntN(len(payload))] = byte(s.random.Uint32())
		}
		s.carry(mtp3.Message{OPC: databasePC, DPC: nodePC, Service: mtp3.SCCP, Payload: payload})
	}
}

// checkOperatorBilling allows a served call several periods, which must not overlap.
func (s *simulation) checkOperatorBilling() {
	billedUntil, conversations := map[uint64]store.Timestamp{}, 0
	for _, r := range s.node.Billing {
		if r.Service == "" || r.Unanswered {
			continue
		}
		if conversations++; r.Answered < billedUntil[r.CallID] || r.Estimated {
			s.Errorf("wrongly billed: %+v", r)
		}
		billedUntil[r.CallID] = r.Released
	}
	if conversations < 5 {
		s.Errorf("only %d served calls were completed", conversations)
	}
}
