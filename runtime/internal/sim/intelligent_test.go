package sim

import (
	"bytes"
	"fmt"

	"github.com/cordboard/cordboard/codec/inap"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/codec/sccp"
	"github.com/cordboard/cordboard/runtime/internal/observe/dialogue"
	"github.com/cordboard/cordboard/runtime/internal/port"
	"github.com/cordboard/cordboard/store"
)

// intelligent is a switch whose services run now on itself and now on a second node, and an SCP that sends
// any instruction at all.
var intelligent = scenario{
	name: "intelligent", seeds: 16, policies: intelligentPolicies, act: (*simulation).workMedia, stranger: (*simulation).instruct,
	homes:   [][2]mtp3.PointCode{{0x010101, nodePC}, {0x010102, nodePC}},
	numbers: []string{"2000000000", "8000000000", "8010000000", "8020000000", "8030000000", "8030000000"},
	check: func(s *simulation) {
		s.checkAnswersAreBilled(30)
		if served := s.checkPeriods(func(r *store.BillingRecord) bool { return r.Service != "" }); served < 10 {
			s.Errorf("only %d calls were completed by a service", served)
		}
	},
}

const services = `
table C7LOCSSN { ssname ssnumber
INAP 241 }
data TOTALS { key k int  cents int default 0 }
table TOTALS { k
1 }
service desk {
  charge class "desk"
  log "desk"
  queue "desk" lines 1 size 3 for 20s play 1 else release cause 17
  on busy { connect 1000000000 }
  on no_answer after 5s { connect 1000000000 }
  connect 2000000000
}
service card {
  attempt 3 {
    let key = prompt 1 digits 1 else retry
    if key == "1" { assist 1000000000 else { } }
    if key == "2" { status group 2 for 5s else { } }
    charge class "card"
    meter cents 1 per 2s threshold 5s
    on threshold { if event.cents > 6 { release cause 31 } }
    on charged { increment TOTALS[1].cents by event.cents else { } }
    on flash { play 2; continue }
    on called_disconnect { retry }
    connect 2000000000
  } else release cause 16
}
service wake {
  start manual
  filter 8010000000 every 2 for 30s play 3
  dial 1000000000 for 8s else done
  play 4
  release cause 16
}
`

func intelligentPolicies(variant int) []string {
	return []string{fmt.Sprintf(`office SSP { point_code 1-1-3 }
trunk A { dpc 1-1-1  cics 1..6  routing_context 1  facility 1  access Y }
trunk B { dpc 1-1-2  cics 1..%d  routing_context 2  facility 2 }
routeset SCP { dpc 1-1-8  routing_context 8 }
routeset WILD { dpc 1-1-9  routing_context 9 }
table INPEER { peer pcname flows
SCP SCP %s
WILD WILD }
table INPARM { parmname parmval
%s }
table HNPACODE { fromdigs rte
1 1
2 2
8 2 }
table RTEREF { rte rtelist
1 [A]
2 [B, A] }
trigger desk at analysed_info { type specific_digit_string  digits 800  service desk }
trigger card at analysed_info { type specific_digit_string  digits 801, 802  service card }
trigger wild at analysed_info { type specific_digit_string  digits 803  scp WILD  key 1 }
trigger late at term_attempt_authorized { numbers 8030000000  scp WILD  key 2  fault continue }
`, 6-variant%3, []string{"INITIAL_DP", "DP_SPECIFIC"}[variant/2%2], []string{"TSSF 5s", "SERVICES_AT SCP"}[variant%2]) + services, `office SCP { point_code 1-1-8 }
routeset SSP { dpc 1-1-3  routing_context 3 }
table INPEER { peer pcname
SSP SSP }
table INPARM { parmname parmval
DEFAULT_SWITCH SSP }
` + services}
}

func (s *simulation) workMedia() {
	if s.fault(3) {
		_ = s.node.Command(port.Media, port.Command{
			Verb: pick(s, "played", "press", "press", "flash", "pulse", "type"), Trunk: pick(s, "A", "B"), Circuit: 1 + s.random.IntN(circuits), Keys: pick(s, "1", "2", "3", "3#"),
		})
	}
	if s.fault(1000) {
		_ = pick(s, s.nodes...).Command(port.Services, port.Command{Verb: "start", Service: "wake"})
	}
}

// instruct answers with a few operations whose fields are plausible, in any order and any number of times.
func (s *simulation) instruct(m mtp3.Message) {
	const begin = 0x62
	var message sccp.Message
	var script dialogue.Script
	if message.Decode(m.Payload, mtp3.ANSI) != nil || !s.storm || s.chance(3) || len(s.inFlight) > 20 {
		return
	}
	if !bytes.HasPrefix(message.Data, []byte{begin}) && !s.chance(2) { // or errors and answers would multiply
		return
	}
	script.Hear(message.Calling, message.Data)
	for range 1 + s.random.IntN(3) {
		var kinds []string
		for range 1 + s.random.IntN(3) {
			kinds = append(kinds, pick(s, "REQUEST_REPORT_BCSM_EVENT", "REQUEST_REPORT_BCSM_EVENT", "CONTINUE_CALL", "CONNECT", "CONNECT_TO_RESOURCE",
				"PLAY_ANNOUNCEMENT", "PROMPT_AND_COLLECT", pick(s, dialogue.Operations...), pick(s, dialogue.Operations[20:]...)))
		}
		given := []inap.Field{{Name: "event", Values: pick(s, []string{"5", "6", "7", "9", "10"}, []string{"8", "9"}, []string{"13", "15", "17"}, []string{"01"})}}
		for _, f := range [][]string{
			{"mode", "0", "0", "1"}, {"destination", "1000000000", "2000000000", "8030000000"}, {"address", "none", "none", "1000000000"}, {"message", "1"},
			{"most", "1", "2"}, {"cause", "16"}, {"seconds", "0", "20"}, {"charging", "900101920105", "FF"}, {"item", "cause"}, {"invoke", "1", "2", "3"},
			{"leg", "none", "none", "1", "2"}, {"group", "1", "2"}, {"member", "none", "2"}, {"lasts", "20"}, {"called", "803"}, {"interval", "2"},
		} {
			given = append(given, inap.Field{Name: f[0], Values: []string{pick(s, f[1:]...)}})
		}
		draft, _, _ := dialogue.NewDraft(kinds, given)
		segments, _ := script.Compose(&draft, m.DPC, m.OPC)
		for _, payload := range segments {
			s.carry(mtp3.Message{OPC: m.DPC, DPC: m.OPC, Service: mtp3.SCCP, Payload: s.garble(payload, 10)})
		}
	}
}
