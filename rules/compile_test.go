package rules

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/cordboard/cordboard/dsl"
)

const base = `office O { point_code 1-1-1 }
trunk EO1 { dpc 1-1-2  cics 1..24  routing_context 2 }
table RTEREF { rte rtelist
  1 [EO1] }
`

// compileTexts compiles the base with more files, given as names and texts in turn.
func compileTexts(files ...string) (*Policy, error) {
	folder := fstest.MapFS{"base.cord": {Data: []byte(base)}}
	for ; len(files) > 0; files = files[2:] {
		folder[files[0]] = &fstest.MapFile{Data: []byte(files[1])}
	}
	return Compile(folder)
}

func mustCompile(t testing.TB, files ...string) *Policy {
	t.Helper()
	p, err := compileTexts(files...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func wantOneError(t *testing.T, want string, files ...string) {
	t.Helper()
	_, err := compileTexts(files...)
	if faults, _ := errors.AsType[dsl.Diagnostics](err); len(faults) != 1 || !strings.Contains(faults[0].String(), want) {
		t.Errorf("%q\n got %v\nwant %s", files[1], err, want)
	}
}

func wantErrors(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		wantOneError(t, want, "p.cord", text)
	}
}

func TestTableErrors(t *testing.T) {
	wantErrors(t, map[string]string{
		"table PORTNUM { }":                                         `p.cord:1:7: unknown table "PORTNUM"; did you mean "PORTNUMS"?`,
		"table OFRT { rte rtelst }":                                 `1:18: unknown OFRT column "rtelst"; did you mean "rtelist"?`,
		"table OFRT { rte }":                                        `1:14: OFRT needs the column rtelist`,
		"table OFRT { 100 [EO1] }":                                  `1:14: the first line must name the columns`,
		"table OFRT { rte rtelist\n1 [EO1] 2 }":                     `2:9: this row has 3 cells`,
		"table OFRT { rte rtelist\n1 }":                             `2:1: this row gives no rtelist`,
		"table RTEREF { rte rtelist\n01 [EO1] }":                    `2:1: RTEREF key 1 is already given at base.cord:4`,
		"table HNPACODE { fromdigs rte\n619 2 }":                    `2:5: RTEREF has no row 2`,
		"table HNPACODE { fromdigs todigs rte\n619 61 1 }":          `2:1: 619 to 61 is no range`,
		"table HNPACODE { fromdigs todigs rte\n20 29 1\n25 35 1 }":  `3:1: HNPACODE 25..35 overlaps 20..29 at p.cord:2`,
		"table HNPACODE { fromdigs todigs rte\n25 25 1\n20 29 1 }":  `3:1: HNPACODE 20..29 overlaps 25 at p.cord:2`,
		"table TOPEACAR { cardigs rtelist\n222 EO1 }":               `2:1: cardigs: 222 has 3 digits, and needs 4; if a spreadsheet dropped a leading zero, write 0222`,
		"table TOPEACAR { cardigs opserv rtelist\n0222 NOSRV EO1 }": `did you mean "NOSERV"?`,
		"table TOPSPARM { parmname parmval\nLNP_TIMOUT 2 }":         `did you mean "LNP_TIMEOUT"?`,
		`table PORTED from "none.csv"`:                              `1:19: cannot read none.csv`,
		`table PORTED from "../x.csv"`:                              `it is outside the policy's folder`,
		"schema s { a text }":                                       `S needs a column marked key`,
		"schema s { key a digts }":                                  `1:18: unknown type "digts"; did you mean "digits"?`,
		"schema s { prefix a digits  key b int }":                   `a prefix or range must be the table's last key`,
		"schema s { key a int  b ref(RTEREFF) }":                    `did you mean "RTEREF"?`,
		"schema s { key a trunk }\ntable s { a\nEO2 }":              `3:1: unknown trunk group "EO2"; did you mean "EO1"?`,
		"schema OFRT { key a int }":                                 `schema OFRT is already given at std/routing.cord`,
		`test "t" { wait 1s }`:                                      `a test belongs in a file whose name ends in _test.cord`,
	})
	wantOneError(t, "t.csv:3:12: lrn: a spreadsheet has rounded", "p.cord", `table PORTED from "t.csv"`, "t.csv", "tn,lrn\n\n6193300142,6.19E+09\n")
	for text, want := range map[string]string{
		"": "the file is empty", "tn,lrn\n#N/A,6197770000": `"#N/A" is not a string of digits`, "tn,lrn,owner,_note": `column "owner"; use tn, lrn, or begin its name with _`,
	} {
		wantOneError(t, want, "p.cord", `table PORTED from "t.csv"`, "t.csv", text)
	}
}

func TestStandardRanges(t *testing.T) {
	wantErrors(t, map[string]string{
		"table OSNCCAP { osncidx state\n255 ON }":                          `osncidx: 255 is out of range; use 0 to 254`,
		"table PORTNUMS { lnpkey gttname\n61 X }":                          `lnpkey: 61 has 2 digits, and needs 3 to 10`,
		"table PORTNUMS { lnpkey gttname\n619 LRNGTT }":                    `C7GTTYPE has no row LRNGTT`,
		"table TOPSPARM { parmname parmval\nLNP_TIMEOUT 61 }":              `use 1 to 60`,
		"table TOPSPARM { parmname parmval\nLNP_QUERY_FOR_AMA_ONLY CLD }":  `is not one of NONE, CLG, SPL, ALL`,
		"table OFRT { rte rtelist\n1 [EO1 prefix 123456789012] }":          `needs 1 to 11`,
		"table TOPSPARM { parmname parmval\nLNP_TIMEOUT 2\nlnp_timeout 2}": `is already given at p.cord:2`,
	})
	p := mustCompile(t)
	if p.Parameter("TOPSPARM", "LNP_TIMEOUT").Int != 2 || p.Parameter("TOPSPARM", "LNP_QUERY_FOR_AMA_ONLY").Text != "ALL" || p.Parameter("TOPSPARM", "OSNC_OUTGOING_DEFAULT").Bool() {
		t.Error("TOPSPARM's defaults are 2, ALL and N")
	}
}

func TestRouteErrors(t *testing.T) {
	long := "table OFRT { rte rtelist\n"
	for i := range 10 {
		long += fmt.Sprintf("%d [OFRT %d, OFRT %[2]d]\n", i, i+1)
	}
	wantErrors(t, map[string]string{
		"table OFRT { rte rtelist\n1 [EO1, E01] }":           `2:9: unknown trunk group "E01"; did you mean "EO1"?`,
		"table OFRT { rte rtelist\n1 [EO1 EO1] }":            `2:8: an element is TRUNK`,
		"table OFRT { rte rtelist\n1 [treatment NCTR] }":     `TMTCNTL has no row NCTR; did you mean "NCRT"?`,
		"table OFRT { rte rtelist\n1 [EO1 delte 3] }":        `did you mean "delete"?`,
		"table OFRT { rte rtelist\n1 [] }":                   `needs at least one element`,
		"table OFRT { rte rtelist\n1 [OFRT 2]\n2 [OFRT 1] }": `3:4: OFRT 1 leads back to this list`,
		long + "10 [EO1] }":                                  `at most 64 elements`,
	})
}

func TestNetworkErrors(t *testing.T) {
	wantErrors(t, map[string]string{
		"office P { point_code 1-1-1 }":                              `a policy has one office`,
		"trunk B { dcp 1-1-3 cics 1 routing_context 3 }":             `1:11: unknown trunk setting "dcp"`,
		"trunk B { dpc 1-1-300 cics 1 routing_context 3 }":           `1:15: dpc: "1-1-300" is not a point code`,
		"trunk B { dpc 1-1-3 cics 1..16384 routing_context 3 }":      `circuits are numbered 0 to 16383`,
		"trunk B { dpc 1-1-3 routing_context 3 }":                    `trunk B needs the setting cics`,
		"trunk B { dpc 1-1-3 cics 1 }":                               `needs either routing_context`,
		"trunk B { dpc 1-1-3 cics 1 via STP }":                       `unknown link "STP"`,
		"trunk B { dpc 1-1-1 cics 1 routing_context 3 }":             `the office's own point code`,
		"trunk F { dpc 1-1-2 cics 24..48 routing_context 2 }":        `circuit 24 to this point code also belongs to EO1`,
		"trunk B { dpc 1-1-3 cics 1 routing_context 3 accept host }": `not an IP address`,
		"link L { connect udp://a:1 }":                               `is not an address such as`,
		"link L { routing_context 2 }":                               `routing context 2 is already given`,
	})
}

func TestRuleErrors(t *testing.T) {
	cases := map[string]string{}
	for body, want := range map[string]string{
		`when call.caled == "1" then accept`:                    `2:11: unknown call field "caled"; did you mean "called"?`,
		`when called == "1" then accept`:                        `did you mean "call.called"?`,
		"when \"é\" == \"é\" &&\n call.oli + \"1\" then accept": `3:11: invalid operation: + (mismatched types int and string)`,
		`when call.called == 0222 then accept`:                  `call.called is a string, so write "222"`,
		`when call.called in [900, "976"] then accept`:          `call.called is a string`,
		`when call.oli in ["27"] then accept`:                   `call.oli is a number`,
		`when call.oli startsWith 2 then accept`:                `invalid operation`,
		`when call.carrier == "222" then accept`:                `call.carrier is 4 digits`,
		`when call.trunk == "EO2" then accept`:                  `unknown trunk group "EO2"`,
		`when call.bearer == "spech" then accept`:               `did you mean "speech"?`,
		`when call.called then accept`:                          `must give bool, and gives string`,
		`when call.called = "1" then accept`:                    `compare with ==`,
		`when now() > 1 then accept`:                            `now is not available`,
		`when any(1..9, true) then accept`:                      `any is not available`,
		`when len(1..999999) > 1 then accept`:                   `a range may only follow in`,
		`when call.called matches call.calling then accept`:     `must be a plain string`,
		`when PORTED[call.called].lnr == "1" then accept`:       `unknown PORTED column "lnr"`,
		`when PORTED[call.called].lrn > 1 then accept`:          `mismatched types string and int`,
		`then relase cause 21`:                                  `did you mean "release"?`,
		`then release 21`:                                       `the form of this action is: release cause N`,
		`then release cause 200`:                                `use 1 to 127`,
		`then accept then accept`:                               `accept must be the last action`,
		`then set called = "1"`:                                 `use connect`,
		`then set carrier = "12"`:                               `carrier must be 4 digits`,
		`then set trunk = "A"`:                                  `unknown settable field "trunk"`,
		`when true`:                                             `this rule does nothing`,
	} {
		cases["rule r at analysed_info {\n"+body+"\n}"] = want
	}
	cases["rule r at analysed_inf { then accept }"] = `did you mean "analysed_info"?`
	cases["rule r at o_answer { then route EO1 }"] = `can no longer be sent elsewhere`
	wantErrors(t, cases)
}

func TestOrderNeverDependsOnFileNames(t *testing.T) {
	rule := func(name, body string) string { return "rule " + name + " at analysed_info { " + body + " }" }
	first := rule("a", `when call.called startsWith "900" then release cause 21`)
	for _, clashing := range []string{`when call.called startsWith "9005" then accept`, `when call.oli == 1 then accept`} {
		wantOneError(t, "would depend on their files' names", "a.cord", first, "b.cord", rule("b", clashing))
	}
	wantOneError(t, "would depend on their files' names",
		"a.cord", rule("a", `when call.oli == 1 then set oli = 2`), "b.cord", rule("b", `when call.oli == 2 then accept`))
	for _, harmless := range []string{`when call.called startsWith "976" then accept`, `priority 1 then accept`, `then release cause 21`} {
		mustCompile(t, "a.cord", first, "b.cord", rule("b", harmless))
	}
}

func TestTriggerErrors(t *testing.T) {
	const digits = " at analysed_info { type specific_digit_string then accept }"
	with := func(name, settings string) string {
		return "trigger " + name + strings.Replace(digits, "then", settings+" then", 1)
	}
	wantErrors(t, map[string]string{
		with("a", "digits 800, 888") + "\n" + with("b", "digits 888"): `2:9: this trigger and a, at p.cord:1, have the same precedence`,
		with("a", "digits 91"):                 `digits 91 would capture the emergency number 911`,
		with("a", "digits 800 category group"): `group is not a category of specific_digit_string`,
		with("a", "digits 800 trunks EO1"):     `an office trigger applies to every call`,
		with("a", ""):                          `needs digits`,
		"trigger a at analysed_info { digits 800 trunks EO1 then accept }":               `a trigger at analysed_info needs a type`,
		"trigger a at t_busy { then accept }":                                            `a subscribed trigger needs the trunks or numbers`,
		"trigger a at t_no_answer { trunks EO1 then accept }":                            `needs a timer`,
		"trigger a at t_no_answer { trunks EO1 timer 5m then accept }":                   `shorter than T9`,
		"trigger a at o_answer { trunks EO1 cause 16 then accept }":                      `cause is no criterion at o_answer`,
		"trigger a at origination_attempt_authorized { trunks EO1 digits 1 then accept}": `digits is no criterion`,
		"trigger a at t_busy { trunks EO1 nature 3 then accept }":                        `nature is no criterion`,
	})
}

func TestOneRunReportsErrorsOfEveryKind(t *testing.T) {
	_, err := compileTexts("p.cord", "trunk B { = }\ntable OSNCCAP { osncidx state\n1 ONN\n999 ON }\nrule r at o_answer { when call.x then accept }")
	if faults, _ := errors.AsType[dsl.Diagnostics](err); len(faults) != 4 {
		t.Errorf("want four errors, got:\n%v", err)
	}
}

func TestHashFollowsTheSourceAlone(t *testing.T) {
	p := mustCompile(t, "a.cord", `table PORTED from "p.csv"`, "p.csv", "tn,lrn\n")
	again, err := CompileFiles(p.Source())
	withExtras := mustCompile(t, "a.cord", `table PORTED from "p.csv"`, "p.csv", "tn,lrn\r\n", "x_test.cord", "?", ".#a.cord", "?", "notes.txt", "?")
	changed := mustCompile(t, "a.cord", `table PORTED from "p.csv"`, "p.csv", "tn,lrn\n6193300142,6197770000")
	if err != nil || again.Hash != p.Hash || withExtras.Hash != p.Hash || changed.Hash == p.Hash {
		t.Errorf("hashes %s, %s and %s; %v", p.Hash, withExtras.Hash, changed.Hash, err)
	}
}

func FuzzCompile(f *testing.F) {
	f.Add("schema s { key t trunk  range a..b digits(3)  r routes optional }\ntable s { t a b\nEO1 100 200 }")
	f.Add(`rule r at analysed_info { when [call.trunk, call.called] in PORTED || PORTED[call.called].lrn[0:3] == "1" then connect 5 }`)
	f.Add("parameters P { a ref(RTEREF) default 1 }\ntrigger t at t_busy { trunks EO1 when P.a == \"1\" then route [RTEREF 1] }")
	f.Add(accounts + "service s {\n attempt 2 { let p = prompt 1 digits 4 else retry\n authenticate ACCOUNTS[1] with p else retry } else continue\n" +
		"let r = search ACCOUNTS where cents = 1 else { continue }\n on busy { connect r.id via \"EO1\" }\n distribute by time { 01:00..02:00 { continue } } else run s }")
	f.Add(`service s { set calling = -, "5550009999"; let rate = 1,5; continue }`)
	f.Fuzz(func(t *testing.T, text string) {
		p, err := compileTexts("p.cord", text)
		if _, isDiagnostics := errors.AsType[dsl.Diagnostics](err); err != nil && !isDiagnostics {
			t.Fatal(err)
		}
		if err != nil {
			return
		}
		e := Evaluator{Trace: func(Step) {}}
		for _, at := range Points() {
			e.Decide(p.Rules(at), &Call{Called: "6193300142", Trunk: "EO1"})
			e.Decide(p.Triggers(at), &Call{Called: "6193300142", OutTrunk: "EO1"})
		}
		for _, s := range p.Services() {
			frame := Frame{Variables: make([]Value, s.Variables), Zone: p.Office.Zone}
			for i := range s.Code {
				_ = e.Evaluate(&s.Code[i], &frame, &Arguments{}) // it may fail, but not panic
			}
		}
	})
}
