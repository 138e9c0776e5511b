package sim

import (
	"fmt"

	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/runtime/internal/observe/dialogue"
	"github.com/cordboard/cordboard/runtime/internal/port"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
	"github.com/cordboard/cordboard/store"
)

const nodePC, databasePC = 0x010103, 0x010109

// operators is one node with operators and a portability database. Its variants differ in routes,
// circuits and blocking.
var operators = scenario{
	name: "operators", seeds: 30, policies: operatorPolicy, act: (*simulation).operate, stranger: (*simulation).answerQuery,
	homes:   [][2]mtp3.PointCode{{0x010101, nodePC}, {0x010102, nodePC}, {0x010104, nodePC}},
	numbers: []string{"1000000000", "2000000000", "2222222222", "3000000000", "3333333333", "9"},
	check:   (*simulation).checkOperatorBilling,
}

func operatorPolicy(n int) []string {
	return []string{fmt.Sprintf(`office O { point_code 1-1-3 }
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
`, 6-n%3, []string{"", "blocked 1", "blocked 2..4"}[n/3%3], n%2)}
}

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

func (s *simulation) answerQuery(query mtp3.Message) {
	answer := dialogue.Message{Kind: pick(s, "ANSWER", "ANSWER", "ANSWER", "ERROR", "UDTS", "ABORT", "CONTINUE", "GAP"), Values: []fields.Value{
		{Name: "lrn", Value: pick(s, "", "2002000000", "0000")}, {Name: "gap_digits", Value: pick(s, "", "", "333")}, {Name: "segments", Value: pick(s, "", "3")},
	}}
	segments, _ := answer.Compose(databasePC, nodePC, query.Payload)
	for _, payload := range segments {
		s.carry(mtp3.Message{OPC: databasePC, DPC: nodePC, Service: mtp3.SCCP, Payload: s.garble(payload, 8)})
	}
}

func (s *simulation) checkOperatorBilling() {
	bills, ids := map[string]int{}, map[uint64]bool{}
	for _, r := range s.node.Billing {
		if r.Service != "" {
			continue
		}
		// An IAM that the link repeated can make two real calls.
		bills[r.Calling]++
		if ids[r.CallID] || bills[r.Calling] > s.delivered[r.Calling] {
			s.Errorf("billed twice: %+v", r)
		}
		ids[r.CallID] = true
	}
	s.checkAnswersAreBilled(100)
	if served := s.checkPeriods(func(r *store.BillingRecord) bool { return r.Service != "" }); served < 5 {
		s.Errorf("only %d served calls were completed", served)
	}
}
