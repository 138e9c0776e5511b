package offline

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

const emergencyOffice = `office O { point_code 1-1-1 }
trunk CITY { dpc 1-1-3  cics 1..4  routing_context 3 }
trunk PSAP { dpc 1-1-4  cics 1..4  routing_context 4  direction OG }
`

// Each of these is one line of a policy.
const (
	pbx         = "trunk PBX { dpc 1-1-2  cics 1..4  routing_context 2  access Y }\n"
	pbxWithNine = "trunk PBX { dpc 1-1-2  cics 1..4  routing_context 2  prtnm OUT }\n"
	linesGroup  = "trunk OWN { signalling lines  cics 1..4 }\n"
	camaGroup   = "trunk CAMA { signalling MF  cics 1..4  direction OG }\n"
)

// rows writes a table whose header and rows are parted by semicolons.
func rows(table, body string) string {
	return "table " + table + " {\n" + strings.ReplaceAll(body, "; ", "\n") + "\n}\n"
}

// routedBy gives 911 a list, and sends 212 and 917 to CITY.
func routedBy(list string) string {
	return rows("HNPACODE", "fromdigs rte; 911 1; 212 2; 917 2") + rows("RTEREF", "rte rtelist; 1 "+list+"; 2 [CITY]")
}

func serviceOfPBX(body string) string {
	return pbx + routedBy("[PSAP]") + "trigger every at origination_attempt_authorized {\ntrunks PBX\nservice screen }\nservice screen {\nkey 1\n" + body + "\n}\n"
}

func emergencyWarnings(t *testing.T, text string) (found []string) {
	t.Helper()
	p, err := rules.CompileFiles(dsl.FilesOf(map[string]string{"office.cord": emergencyOffice, "p.cord": text}))
	Must(t, err)
	for _, d := range Lint(p) {
		if d.Code != "unused-route" {
			found = append(found, fmt.Sprintf("%s | %s [%s]", strings.TrimSpace(d.Source), d.Message, d.Code))
		}
	}
	return found
}

var (
	toPSAP     = routedBy("[PSAP]")
	only212    = rows("HNPACODE", "fromdigs rte; 212 2") + rows("RTEREF", "rte rtelist; 2 [CITY]")
	twoLines   = linesGroup + rows("LINE", "dn; 2125550100; 2125550101")
	toAdminDN  = "trigger e at analysed_info { type emergency_service  digits 911  then connect 9175550911 }\n"
	portable   = rows("C7GTTYPE", "gttname; G") + rows("PORTNUMS", "lnpkey gttname; 917 G")
	oneCarrier = rows("TOPEACAR", "cardigs rtelist; 0222 [CITY]")
)

func TestAnEmergencyCallThatGoesAstrayNamesItsCause(t *testing.T) {
	// Each policy gives one warning: the line at fault begins as the first text does, and the message has the second.
	for name, c := range map[string][3]string{
		"a pretranslator's prefix":      {pbxWithNine + toPSAP + rows("STDPRT", "extprtnm fromdigs rtelist; OUT 9 [CITY delete 1]"), "OUT 9", "from trunk group PBX is taken by STDPRT OUT 9, and goes to CITY as 11"},
		"a pretranslator's route":       {pbxWithNine + toPSAP + rows("STDPRT", "extprtnm fromdigs rtelist; OUT 9 [CITY]"), "OUT 9", "goes to CITY;"},
		"a pretranslator's length":      {pbxWithNine + toPSAP + rows("STDPRT", "extprtnm fromdigs rtelist mindigs; OUT 9 [CITY] 8"), "OUT 9", "a length that STDPRT OUT 9 does not take"},
		"a pretranslator's treatment":   {pbxWithNine + toPSAP + rows("STDPRT", "extprtnm fromdigs rtelist; OUT 9 [treatment BLDN]"), "OUT 9", "treatment BLDN"},
		"a prefix of the PSAP's number": {pbxWithNine + toPSAP + toAdminDN + rows("STDPRT", "extprtnm fromdigs rtelist; OUT 9 [CITY delete 1]"), "OUT 9", "as 175550911"},
		"digits deleted":                {routedBy("[PSAP delete 1]"), "1 [PSAP", "is changed by RTEREF 1, and leaves on PSAP as 11"},
		"digits put in front":           {routedBy("[PSAP prefix 1]"), "1 [PSAP", "as 1911"},
		"another service code":          {routedBy("[PSAP delete 3 prefix 411]"), "1 [PSAP", "as 411"},
		"an overflow element":           {routedBy("[PSAP, CITY delete 3]"), "1 [PSAP", "on CITY with no digits"},
		"overflow from MF":              {camaGroup + routedBy("[CAMA, PSAP delete 1]"), "1 [CAMA", "on PSAP as 11"},
		"MF digits":                     {camaGroup + routedBy("[CAMA prefix 9]"), "1 [CAMA", "on CAMA as 9911"},
		"a list that is jumped to":      {routedBy("[PSAP, OFRT 7]") + rows("OFRT", "rte rtelist; 7 [CITY delete 2]"), "7 [CITY", "OFRT 7"},
		"a list of a treatment":         {routedBy("[treatment BLDN]"), "1 [treatment", "treatment BLDN"},
		"a code's length":               {rows("HNPACODE", "fromdigs rte mindigs; 911 1 7") + rows("RTEREF", "rte rtelist; 1 [PSAP]"), "911 1 7", "treatment VACT"},
		"blocked circuits":              {"trunk SR { dpc 1-1-5  cics 1..2  blocked 1..2  routing_context 5 }\n" + routedBy("[SR]"), "1 [SR]", "no circuit is idle"},
		"back to the caller":            {pbx + routedBy("[PBX]"), "1 [PBX]", "sent back to its caller"},
		"an MF caller":                  {"trunk EO { signalling MF  cics 1..4  prtnm OUT }\n" + toPSAP + rows("STDPRT", "extprtnm fromdigs rtelist; OUT 91 [CITY]"), "OUT 91", "from trunk group EO"},
		"a second number":               {toPSAP + rows("EMERGNUM", "number; 933") + rows("HNPACODE", "fromdigs rte maxdigs; 933 1 3") + pbxWithNine + rows("STDPRT", "extprtnm fromdigs rtelist; OUT 93 [CITY]"), "OUT 93", "a call to 933"},

		"a carrier":                       {toPSAP + oneCarrier + `rule pic at collected_info { when call.trunk == "CITY" then set carrier = "0222" }`, "rule pic", "to carrier 0222"},
		"a carrier at night":              {toPSAP + oneCarrier + `rule pic at collected_info { when call.hour < 6 then set carrier = "0222" }`, "rule pic", "at 2026-01-05T05:00"},
		"a carrier for one caller":        {toPSAP + oneCarrier + `rule pic at collected_info { when call.calling == "3125550100" then set carrier = "0333" }`, "rule pic", "calling 3125550100"},
		"another nature":                  {toPSAP + `rule abroad at collected_info { then set nature = 4 }`, "rule abroad", "nature 4"},
		"a rule, only once":               {toPSAP + `rule bar at analysed_info { when call.called startsWith "9" then release cause 21 }`, "rule bar", "can capture"},
		"a rule for a short number":       {toPSAP + `rule cut at collected_info { when call.called == "911" then set called = "21" }`, "rule cut", "to 21"},
		"a rule's own list":               {toPSAP + `rule e at analysed_info { when call.emergency then route [PSAP delete 1] }`, "rule e", "as 11"},
		"a PSAP that has no route":        {only212 + toAdminDN, "trigger e", "as 9175550911, and then gets treatment VACT"},
		"a PSAP that is barred":           {toPSAP + toAdminDN + `rule bar at analysed_info { when call.called startsWith "917" then release cause 21 }`, "rule bar", "cause 21"},
		"voice mail on failure":           {toPSAP + `rule mail at route_select_failure { then connect "2125550000" }`, "rule mail", "to 2125550000"},
		"voice mail on no answer":         {toPSAP + `rule mail at o_no_answer { then connect "2125550000" }`, "rule mail", "to 2125550000"},
		"no overflow":                     {routedBy("[PSAP, CITY]") + `rule stop at t_busy { then release cause 34 }`, "rule stop", "from overflowing to CITY"},
		"no overflow on congestion":       {routedBy("[PSAP, CITY]") + rows("CAUSEMAP", "cause event; 34 USER_BUSY"), "34 USER", "from overflowing to CITY"},
		"a service on the overflow group": {routedBy("[PSAP, CITY]") + "trigger out at term_attempt_authorized {\ntrunks CITY\nservice bar }\nservice bar {\nkey 1\nrelease cause 21\n}", "release", "from overflowing to CITY"},
		"a ported PSAP with no route":     {toPSAP + toAdminDN + portable + rows("PORTED", "tn lrn; 9175550911 6460000000 # allow: unrouted-lrn"), "9175550911", "PORTED"},
		"a release at answer":             {toPSAP + `rule cut at o_answer { then release cause 21 }`, "rule cut", "as soon as it is answered"},

		"a service's release":      {serviceOfPBX("release cause 21"), "release cause 21", "service screen (of trigger every)"},
		"a service's hot line":     {serviceOfPBX(`connect "2125550000"`), "connect", "to 2125550000"},
		"a service's route":        {serviceOfPBX(`route call.called via "CITY"`), "route", "diverted by service screen"},
		"a service's connect via":  {serviceOfPBX(`connect call.called via "CITY"`), "connect", "diverted by service screen"},
		"a service's carrier":      {oneCarrier + serviceOfPBX("set carrier = \"0222\"\nconnect call.called"), "", "to carrier 0222"},
		"a service's curfew":       {serviceOfPBX("if call.hour >= 22 {\nrelease cause 21\n}\ncontinue"), "release cause 21", "T22:00"},
		"a service's prompt":       {serviceOfPBX("let pin = prompt 1 digits 4 else release cause 21\ncontinue"), "", "service screen"},
		"one line's service":       {linesGroup + rows("LINE", "dn; 2125550100; 2125550101; 2125550102") + toPSAP + "trigger hot at origination_attempt_authorized {\nnumbers 2125550102\nservice desk }\nservice desk {\nkey 1\nconnect \"2125550000\"\n}", "connect", "from line 2125550102"},
		"a feature code":           {twoLines + toPSAP + rows("LINECODE", "code feature; 91 CCW"), "91 CCW", "is taken by LINECODE 91"},
		"a group's extension":      {linesGroup + toPSAP + rows("MBG", "group id escape; ACME 2 8") + rows("LINE", "dn group; 2125550100 $; 2125550101 $; 2125550102 ACME") + rows("MBGPLAN", "group digits length delete insert; ACME 9 2 2 2125559999"), "ACME 9", "from line 2125550102"},
		"a short code":             {twoLines + toPSAP + rows("HNPACODE", "fromdigs rte maxdigs; 91 2 2"), "91 2 2", "from line 2125550100"},
		"seven digits":             {twoLines + toPSAP + rows("EMERGNUM", "number; 5550911") + rows("HNPACODE", "fromdigs rte; 5550911 1"), "5550911", "as 2125550911"},
		"a second group of lines":  {twoLines + "trunk SPARE { signalling lines  cics 1..4  prtnm OUT }\n" + toPSAP + rows("STDPRT", "extprtnm fromdigs rtelist; OUT 9 [CITY delete 1]"), "OUT 9", "SPARE"},
		"a line that is not there": {twoLines + routedBy("[OWN]"), "1 [OWN]", "refused with cause 1"},

		"no route for lines":           {twoLines + only212, "office O", "from line 2125550100 has no route"},
		"no route for a bare group":    {linesGroup + only212, "office O", "[no-emergency-route]"},
		"no route for an access trunk": {pbx + only212, "office O", "[no-emergency-route]"},
		"no route of that length":      {pbx + rows("HNPACODE", "fromdigs todigs rte mindigs; 2 9 2 10") + rows("RTEREF", "rte rtelist; 2 [CITY]"), "office O", "[no-emergency-route]"},
		"lines without circuits":       {rows("LINE", "dn; 2125550100") + toPSAP, "office O", "signalling lines"},
	} {
		t.Run(name, func(t *testing.T) {
			found := emergencyWarnings(t, c[0])
			if len(found) != 1 || !strings.HasPrefix(found[0], c[1]) || !strings.Contains(found[0], c[2]) {
				t.Errorf("got %q, want one warning at %q with %q", found, c[1], c[2])
			}
		})
	}
}

func TestUsualEmergencyRoutingIsQuiet(t *testing.T) {
	nine := rows("STDPRT", "extprtnm fromdigs rtelist; OUT 9 [CITY delete 1]")
	for name, text := range map[string]string{
		"a row and a list":                pbx + twoLines + camaGroup + routedBy("[PSAP, CAMA, CITY, treatment NCRT]"),
		"a tandem without 911":            only212,
		"a trigger to the PSAP's number":  pbx + twoLines + toPSAP + toAdminDN,
		"a trigger in place of a row":     pbx + only212 + strings.Replace(toAdminDN, "917", "212", 1),
		"a rule to the PSAP's number":     pbx + toPSAP + `rule e at analysed_info { when call.called == "911" && call.hour < 6 then connect "2125550911" }`,
		"a rule's route":                  pbx + only212 + `rule e at analysed_info { when call.emergency then route PSAP }`,
		"overflow to the PSAP's number":   routedBy("[PSAP, CITY delete 3 prefix 2125550911]"),
		"112 made 911":                    toPSAP + rows("EMERGNUM", "number; 112") + rows("HNPACODE", "fromdigs rte; 112 3") + rows("RTEREF", "rte rtelist; 3 [PSAP delete 3 prefix 911]"),
		"a pretranslator's own row":       pbxWithNine + toPSAP + rows("STDPRT", "extprtnm fromdigs rtelist; OUT 9 [CITY delete 1]; OUT 911 $"),
		"a blocked first choice":          "trunk SR { dpc 1-1-5  cics 1..2  blocked 1..2  routing_context 5 }\n" + routedBy("[SR, PSAP]"),
		"a two-way group of one circuit":  "trunk SR { dpc 1-1-5  cics 1  routing_context 5 }\n" + routedBy("[SR]"),
		"a PSAP on a line":                twoLines + rows("HNPACODE", "fromdigs rte; 212 1") + rows("RTEREF", "rte rtelist; 1 [OWN]") + strings.Replace(toAdminDN, "9175550911", "2125550100", 1),
		"a line that may call nobody":     linesGroup + toPSAP + rows("MBG", "group id; ACME 2") + rows("LINE", "dn group orig; 2125550100 ACME DENIED"),
		"a service that lets it pass":     serviceOfPBX("if call.called == \"911\" {\ncontinue\n}\nrelease cause 21"),
		"a service that passes it on":     serviceOfPBX("connect call.called"),
		"a service that knows the number": serviceOfPBX("if call.called == \"911\" {\nconnect \"2125550911\"\n}\ncontinue"),
		"an SCP that routes it":           toPSAP + rows("INPEER", "peer pcname; SCP CITY") + "trigger e at analysed_info { type emergency_service  digits 911  scp SCP  key 1 }",
		"an SCP in place of a row":        pbx + only212 + rows("INPEER", "peer pcname; SCP CITY") + "trigger e at analysed_info { type emergency_service  digits 911  scp SCP  key 1 }",
		"a ported PSAP":                   toPSAP + toAdminDN + portable + rows("PORTED", "tn lrn; 9175550911 2120000000"),
		"another cause when all is busy":  routedBy("[PSAP]") + `rule say at route_select_failure { then release cause 42 }`,
		"a line with a carrier":           twoLines + toPSAP + oneCarrier + rows("DNPIC", "dn carrier; 212 0222") + rows("LATAXLA", "digits lata; 212 A; 911 B"),
		"a dialling code":                 pbx + toPSAP + rows("DIALCODE", "code kind; 9 ACCESS"),
		"a service number":                pbx + toPSAP + rows("SVCNUM", "number role; 9 INTERACT"),
		"an operator":                     "trunk COIN { type TOPS  dpc 1-1-5  cics 1..2  routing_context 5 }\n" + routedBy("[TOPS ANY, PSAP]"),

		"allowed at the row":     pbxWithNine + toPSAP + strings.Replace(nine, "1]", "1] # allow: captures-emergency", 1),
		"allowed at the table":   pbxWithNine + toPSAP + "# allow: captures-emergency\n" + nine,
		"allowed at the caller":  "# allow: captures-emergency\n" + pbxWithNine + toPSAP + nine,
		"allowed at the trigger": strings.Replace(serviceOfPBX("release cause 21"), "trigger", "# allow: captures-emergency\ntrigger", 1),
		"allowed no route":       "# allow: no-emergency-route\n" + pbx + only212,
	} {
		t.Run(name, func(t *testing.T) {
			if found := emergencyWarnings(t, text); len(found) > 0 {
				t.Errorf("got %q", found)
			}
		})
	}
}
