package sim

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/codec/sccp"
	"github.com/cordboard/cordboard/codec/tcap"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/port"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/store"
)

const linesAtEach = 5

// subscribers is two exchanges whose users try every feature at any time, forwarding in circles included, and
// a third exchange whose TCAP is silent or wrong.
var subscribers = scenario{
	name: "subscribers", seeds: 12, policies: subscriberPolicies, act: (*simulation).useLines, stranger: (*simulation).answerWrongly,
	homes:   [][2]mtp3.PointCode{{0x010101, nodePC}, {0x010102, relayPC}},
	numbers: []string{"3000000001", "3000000002", "3000000003", "5000000001", "5000000002", "8000000000", "8010000000", "3000000098"},
	check: func(s *simulation) {
		s.checkAnswersAreBilled(3)
		if group := s.checkPeriods(func(r *store.BillingRecord) bool { return r.GroupCall == "intra" }); group < 20 {
			s.Errorf("only %d calls were completed within the group", group)
		}
	},
}

func subscriberPolicies(variant int) (policies []string) {
	for _, own := range []int{3, 5} {
		policies = append(policies, fmt.Sprintf(`office O { point_code 1-1-%[1]d }
trunk L { signalling lines  cics 1..%[3]d }
trunk T3 { %[4]s  cics 1..6  routing_context 3 }
trunk X { dpc 1-1-%[5]d  cics 1..6  routing_context 1 }
routeset WILD { dpc 1-1-9  routing_context 9 }
table HNPACODE { fromdigs rte
%[1]d 1
%[2]d 2
7 3 }
table RTEREF { rte rtelist
1 [L]
2 [T3]
3 [X] }
table MBG { group id
G 100 }
table MBGPLAN { group digits length delete insert routing
G 3 2 1 300000000 $
G 5 2 1 500000000 $
G 4 2 1 %[2]d %[2]d000000000 }
table LINECLS { class display cfu cfcontrol cfnrtime cw cwo dcw threeway transfer conference callback indicator
A Y Y Y 3s Y N Y ANY ANY 4 ANY LAMP
B N Y N 5s N Y N ANY INSIDE 0 ANY STUTTER }
table LINE { dn class group orig term cfb cfnr hunt
%[1]d000000001 A G $ $ %[2]d1 %[1]d2
%[1]d000000002 A G $ $ %[1]d1 %[2]d2
%[1]d000000003 B G FULLY SEMI $ $ %[1]d000000004
%[1]d000000004 B G $ $ 97000000000 $ %[1]d000000003
%[1]d000000005 A $ $ $ $ 7000000000 }
table VMSRLINK { dn
%[1]d000000005 }
table C7LOCSSN { ssname ssnumber
CLASS 251
VMWI 250
ASSIST 249
ASSISTDB 248 }
table C7NETSSN { pcname ssname ssnumber
T3 CLASS 251
T3 VMWI 250 }
table C7GTTYPE { gttname gtnum
CLASSGT 251
VMWIGT 250
WILDGT 249 }
table C7GTT { gttname fromdig pcname ssname
CLASSGT %[2]d T3 CLASS
CLASSGT 7 WILD
VMWIGT %[2]d T3 VMWI
WILDGT 8 WILD }
table SVCNUM { number role digits gttname
800 QUERY
801 QUERY $ WILDGT
%[1]d000000098 INTERACT
%[1]d000000099 ASSIST 1 }
table ASSISTDB { number routing mode
800 %[2]d000000099 %[6]s }
table ASSISTTO { number digits destination
800 1 7000000000 }
table LINEPARM { parmname parmval
CAMP_ON 3m
POLL 10s
%[7]s }
`, own, 8-own, 30-variant%3*9, fmt.Sprintf("dpc 1-1-%d", 8-own), own/2, []string{"ASSIST", "HANDOFF"}[variant%2], []string{
			"", "CFNR_KEEP_ALERTING Y\nREFUSED_BRIDGE PROMPT", "CFNR_TONE_CHANGES N\nTHIRD_FLASH DIAL_TONE", "SCANNING ORIGINATING\nREFUSED_TRANSFER RELEASE",
			"LAST_CHECK N\nQUEUE_DEPTH 0", "SCREEN_AT_BRIDGE N\nTRANSFER_ON_HOLD N",
		}[variant/3]))
	}
	return policies
}

// useLines works the hooks and keys at random. In calm, everybody hangs up.
func (s *simulation) useLines() {
	node := s.random.IntN(len(s.nodes))
	c := port.Command{Verb: "on_hook", Line: fmt.Sprintf("%d00000000%d", 3+2*node, 1+s.random.IntN(linesAtEach))}
	if s.storm {
		c.Verb, c.Number = pick(s, "off_hook", "off_hook", "off_hook", "dial", "dial", "dial", "dial", "flash", "flash", "on_hook", "message_waiting"), pick(s, s.numbers...)
		c.Keys = pick(s, "", "", "", "", "", "", "", "*41", "*54", "*66", "*66", "*69", "*70", "*72", "*73", "*73", "*86", "*90", "*93") +
			pick(s, "31", "32", "33", "34", "35", "51", "52", "53", "41", "42", "97000000000", "7000000000", "98000000000", "98010000000", "2", "#")
	}
	if s.chance(3) {
		_ = s.nodes[node].Command(port.Lines, c)
	}
	if s.fault(20) {
		_ = s.nodes[node].Command(port.Media, port.Command{Verb: pick(s, "press", "press", "played"), Keys: pick(s, "1", "7000000000", "3000000001")})
	}
	if e, cic := pick(s, s.exchanges...), 1+s.random.IntN(circuits); s.fault(100) && e.circuits[cic].state == talking {
		e.send(cic, pick(s, isup.INF, isup.CPG), "group", pick(s, "03000064000022", "03000001000000", "FF"))
	}
}

// answerWrongly gives any components at all, in either kind of package.
func (s *simulation) answerWrongly(m mtp3.Message) {
	var query sccp.Message
	var p tcap.Package
	if query.Decode(m.Payload, mtp3.ANSI) != nil || p.Decode(query.Data) != nil || len(p.Originating) == 0 || !s.storm || s.chance(3) {
		return
	}
	number := tcap.Number{Type: tcap.RoutingDigits, Digits: pick(s, "7000000000", "5000000099", "9")}.Append(nil)
	answer := tcap.Package{Type: tcap.Response, Responding: p.Originating}
	if s.chance(2) {
		answer.Type, answer.Originating = tcap.Conversation, []byte{0, 0, 0, 1}
	}
	for id := range byte(1 + s.random.IntN(2)) {
		c := tcap.Component{
			Type: pick(s, tcap.Result, tcap.Result, tcap.ResultNotLast, tcap.Error, tcap.Invoke, tcap.Invoke), IDs: []byte{1 + id},
			Code:       pick(s, tcap.TemporaryConnect, tcap.TemporaryConnect, tcap.ForwardDisconnect, tcap.Connect, tcap.PlayAndCollect, tcap.NoQueue),
			Parameters: append([]byte{0x8b, 1, pick[byte](s, 1, 1, 2), 0x8f, 1, 0x80, 0x87, 5, 0xc3, 248, 9, 1, 1, 0x94, 4, 0, 0, 0, 1}, number...),
		}
		answer.Components = c.Append(answer.Components)
	}
	payload, _ := (&sccp.Message{Type: sccp.UDT, Called: query.Calling, Calling: query.Called, Data: answer.Append(nil)}).Append(nil, mtp3.ANSI)
	s.carry(mtp3.Message{OPC: m.DPC, DPC: m.OPC, Service: mtp3.SCCP, Payload: s.garble(payload, 10)})
}

func TestAnIndicatorWhoseStateIsLostShowsAMessage(t *testing.T) {
	p, err := rules.Load("../../../examples/conformance/services")
	Must(t, err)
	n := NewNode(engine.At(time.Unix(1e9, 0)), p, nil)
	var shown []string
	audit := func() {
		n.Events = nil
		Must(t, n.Command(port.Lines, port.Command{Verb: "audit", Line: "6192201001"}))
		shown = append(shown, n.Events[0].Status)
	}
	audit()
	n.stored.SnapshotAt = time.Unix(1e9, 0)
	Must(t, n.Restart())
	n.Sync()
	n.stored.SnapshotAt = time.Time{}
	Must(t, n.Restart())
	audit()
	Must(t, n.Command(port.Lines, port.Command{Verb: "messages_retrieved", Line: "6192201000", Number: "6192201001"}))
	audit()
	if strings.Join(shown, " ") != "off on off" {
		t.Errorf("the lamp was %v", shown)
	}
}
