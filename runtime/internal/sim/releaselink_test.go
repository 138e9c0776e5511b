package sim

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/port"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/store"
)

const relayPC, wildPlatformPC = 0x010105, 0x010107

// releaseLinks is an originating switch, a relay and a platform node, and a platform that asks for anything
// at any time, with references that may be stale or made up.
var releaseLinks = scenario{
	name: "release links", seeds: 12, policies: releaseLinkPolicies, act: (*simulation).requestFacilities, stranger: func(*simulation, mtp3.Message) {},
	homes:   [][2]mtp3.PointCode{{0x010101, nodePC}, {0x010102, nodePC}, {0x010104, relayPC}, {wildPlatformPC, relayPC}},
	numbers: []string{"2000000000", "4000000000", "7000000000", "7000000000", "8000000000"}, signalled: []string{"sli", "F8"},
	check: (*simulation).checkBridgedBilling,
}

func releaseLinkPolicies(variant int) []string {
	const link, office = "type IMT  protocol UCP  rlt Y  cics 1..6", "table OFCVAR { parmname parmval\nRLT_REDIRECT Y\nREORIG_FOR_OPERATOR_SERVICES Y\n"
	routes := func(lists ...string) string {
		return fmt.Sprintf("table HNPACODE { fromdigs rte\n2 2\n4 4\n7 7\n8 8 }\ntable RTEREF { rte rtelist\n2 [%s]\n4 [%s]\n7 [%s]\n8 [%s] }\n", lists[0], lists[1], lists[2], lists[3])
	}
	return []string{
		fmt.Sprintf(`office ORIGIN { point_code 1-1-3 }
trunk A { dpc 1-1-1  cics 1..6  routing_context 1  agency FGD  recalldt MANUAL }
trunk B { dpc 1-1-2  cics 1..%d  routing_context 2  agency AXXESS  recalldt AUTO }
trunk R { dpc 1-1-5  routing_context 5  %s }
%sALL_RLT_OPR_CALLS %s }
`, 6-variant%3, link, office, []string{"Y", "N"}[variant%2]) + routes("B, A", "R", "R", "R"),
		fmt.Sprintf(`office RELAY { point_code 1-1-5 }
trunk O { dpc 1-1-3  routing_context 3  %s }
trunk C { dpc 1-1-4  cics 1..6  routing_context 4 }
trunk P { dpc 1-1-6  routing_context 6  %[1]s }
trunk W { dpc 1-1-7  routing_context 7  %[1]s }
%s}
`, link, office) + routes("O", "C", "W", "P"),
		fmt.Sprintf(`office PLATFORM { point_code 1-1-6 }
trunk R { dpc 1-1-5  routing_context 5  %s }
table ISUPTRK { grpkey
R }
table TOPSPOS { position
P0
P1 }
table TOPSPARM { parmname parmval
POSITION_HOLD_LIMIT 2m }
%sRLT_EOPS_SWITCH Y }
`, link, office) + routes("R", "R", "R", "TOPS OA"),
	}
}

func (s *simulation) requestFacilities() {
	if wild, cic := s.exchanges[3], 1+s.random.IntN(circuits); s.fault(8) && (wild.circuits[cic].state != idle || s.chance(50)) {
		wild.send(cic, isup.FAR, "facility", pick(s, "10", "10", "10", "11", "13", "14", "18", "1A", "1B", "12", "19"), "called", pick(s, s.numbers...),
			"reference", pick(s, wild.reference, wild.reference, wild.reference, fmt.Sprintf("%d/1-1-5", s.random.IntN(300))),
			"oi", fmt.Sprintf("00%02X0000%02X00%04X%04X", s.random.IntN(4)<<6, s.random.IntN(2)<<6, s.random.IntN(1<<16), s.random.IntN(1<<16)))
	}
	if s.fault(10) {
		_ = s.node.Command(port.Media, port.Command{
			Verb: "press", Trunk: pick(s, "A", "B"), Circuit: 1 + s.random.IntN(circuits), Keys: pick(s, "#", "*", "2000000000#", "7000000000#", "80"),
		})
	}
	if s.fault(4) {
		_ = s.nodes[2].Command(pick(s, "P0", "P1"), port.Command{
			Verb: pick(s, "login", "key", "bill", "float", "outpulse", "request", pick(s, port.Verbs...)), Party: pick(s, "called", "called", "acctcd"),
			Class: pick(s, "sent_paid", "sent_paid", "cut_off"), Purpose: pick(s, "", "", "callback", "back"), Number: pick(s, "2000000000", "4000000000"), Calling: "2000000001",
			Facility: pick(s, "store_context", "fetch_context", "reorigination"), Text: "x", Reorigination: pick(s, "", "boomerang"),
		})
	}
}

// checkBridgedBilling holds that no circuit is billed twice for the same moment.
func (s *simulation) checkBridgedBilling() {
	s.checkAnswersAreBilled(30)
	bridged := 0
	for _, n := range s.nodes[:2] {
		until := map[string]store.Timestamp{}
		for _, r := range n.Billing {
			switch circuit := fmt.Sprint(r.InTrunk, r.InCIC); {
			case r.Link != nil && r.Link.OSR:
				bridged++
			case r.Answered < until[circuit] || r.Duration() < 0:
				s.Errorf("billed twice: %+v", r)
			default:
				until[circuit] = r.Released
			}
		}
	}
	if bridged < 10 {
		s.Errorf("only %d calls were bridged", bridged)
	}
}

func TestABridgeSurvivesACrashAtEachStep(t *testing.T) {
	const caller, callee, platform = 0xf51002, 0xf51008, 0xfa0104
	p, err := rules.Load("../../../examples/conformance/rlt")
	Must(t, err)
	for steps := range 4 {
		n := NewNode(engine.At(time.Unix(1e9, 0)), p, nil)
		hear := func(from mtp3.PointCode, kind isup.Type, cic isup.CIC, values ...string) {
			m := fields.Usual(kind)
			for m.CIC = cic; len(values) > 0; values = values[2:] {
				Must(t, field(kind, values[0]).Set(&m, values[1]))
			}
			payload, _ := m.Append(nil)
			n.Receive(mtp3.Message{OPC: from, Payload: payload})
		}
		seized := func() isup.CIC {
			n.Sync()
			return isup.CIC(n.Sent[len(n.Sent)-1].Payload[0])
		}
		hear(caller, isup.IAM, 1, "called", "8005550100")
		first := seized()
		hear(platform, isup.ANM, first)
		hear(platform, isup.IAM, 9, "called", "4155550142", "sli", "F8")
		hear(callee, isup.ANM, seized())
		n.Sync()
		n.Advance(n.Now().Add(time.Minute))
		hear(platform, isup.FAR, first, "facility", "10", "reference", "2/250-1-1")
		for _, step := range []func(){n.BeginCommit, n.WriteCommit, n.FinishCommit}[:steps] {
			step()
		}
		n.Sent = nil
		Must(t, n.Restart())
		n.ReachAll()
		n.Sync()
		if slices.ContainsFunc(n.Sent, func(p Packet) bool { return p.DPC != platform }) || n.Stats.Calls != 2-steps/2 || len(n.Billing) > 0 {
			t.Fatalf("after %d steps: %d calls, %d records, and sent %v", steps, n.Stats.Calls, len(n.Billing), n.Sent)
		}
		hear(platform, isup.FAR, first, "facility", "10", "reference", "2/250-1-1") // the platform has had no reply
		hear(caller, isup.REL, 1)
		n.Sync()
		if b := n.Billing; len(b) != 2 || b[0].Link.OSR || !b[1].Link.OSR || b[0].InTrunk != "EO" || b[0].OutTrunk != "LEC" || b[0].Duration() != time.Minute || n.StoredCalls() != 0 {
			t.Errorf("after %d steps: %+v", steps, b)
		}
	}
}
