package offline

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

const casesTest = `test "route" {
  cases from "calls.csv"
  EO1 sends IAM { called $called  carrier $carrier }
  expect IAM to $to
  expect REL to $refused { cause 1 }
  EO1 sends REL
}`

func TestCasesComeFromCSV(t *testing.T) {
	suite, err := tandemWith(t, casesTest, "calls.csv", "Called;Carrier;To;Refused;Why\n6193300142;;CLEC\n1;0222;IXC\n1;;;EO1;vacant\n6192200100;;EO2\n")
	Must(t, err)
	var got []string
	for _, r := range suite.Run(Options{}) {
		got = append(got, fmt.Sprint(r.Title, r.Line, r.Passed))
	}
	if want := []string{"route [6193300142 CLEC]2 true", "route [1 0222 IXC]3 true", "route [1 EO1 vacant]4 true", "route [6192200100 EO2]5 false"}; !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
	for rows, want := range map[string]string{
		"called,carrier,to,refused\n6.19E+09,,CLEC\n": "calls.csv:2:1: called: a spreadsheet has rounded",
		"called,carrier,to,refused\n1,,CLECK\n":       `calls.csv:2:4: unknown neighbour "CLECK"`,
		"called,carier,to,refused\n1,,CLEC\n":         `unknown column "carrier"`,
		"called,carrier,to,refused\n":                 "there are no cases",
	} {
		if _, err := tandemWith(t, casesTest, "calls.csv", rows); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", rows, err)
		}
	}
}

func TestCoverageListsWhatNoTestReached(t *testing.T) {
	suite, err := tandemWith(t, `test "t" { EO1 sends IAM { called 6193300142 }; expect IAM to CLEC; EO1 sends REL }`, "r.cord", `
rule hit at analysed_info { then continue }
rule missed at analysed_info { when call.oli == 1 then continue }
trigger idle at t_busy { trunks EO1 then continue }`)
	Must(t, err)
	c := suite.Coverage(suite.Run(Options{Cover: true}))
	var missed []string
	for _, m := range c.Missed {
		missed = append(missed, m.What)
	}
	if want := []string{"rule missed", "trigger idle", "C7LOCSSN LNPDB", "HNPACODE 619220", "RTEREF 1", "TOPEACAR 0222"}; !slices.Equal(missed, want) ||
		c.Rows != (Share{7, 11}) || c.Rules != (Share{1, 2}) || int(c.Percent) != 57 {
		t.Errorf("%+v", c)
	}
}

func TestReportsKeepMarkupAsText(t *testing.T) {
	const title = `<script>&"`
	suite, err := tandemWith(t, `test "<script>&\"" { EO1 sends IAM { called 1 } }`)
	Must(t, err)
	results := suite.Run(Options{})
	var junit bytes.Buffer
	Must(t, WriteJUnit(&junit, "tandem", results))
	var report struct {
		Suite struct {
			Failures int `xml:"failures,attr"`
			Case     struct {
				Name    string `xml:"name,attr"`
				Failure string `xml:"failure"`
			} `xml:"testcase"`
		} `xml:"testsuite"`
	}
	Must(t, xml.Unmarshal(junit.Bytes(), &report))
	if s := report.Suite; s.Failures != 1 || s.Case.Name != title || !strings.Contains(s.Case.Failure, "REL to EO1") {
		t.Errorf("%s", &junit)
	}
	var picture struct {
		Texts []string `xml:"text"`
	}
	Must(t, xml.Unmarshal([]byte(results[0].Ladder.SVG(title)), &picture))
	if picture.Texts[0] != title || !slices.Contains(picture.Texts, "REL") {
		t.Errorf("%q", picture.Texts)
	}
}

func diffOf(t *testing.T, captured []mtp3.Message, before, after []string) Diff {
	t.Helper()
	old, err := tandemWith(t, "", before...)
	Must(t, err)
	changed, err := tandemWith(t, "", slices.Concat(before, after)...)
	Must(t, err)
	if captured != nil {
		return Compare(old.Policy, changed.Policy, slices.Values(captured))
	}
	return Compare(old.Policy, changed.Policy, nil)
}

func TestDiffFindsTheCallsThatAChangeTouches(t *testing.T) {
	const blocked = "schema blocked { key number digits(10) }\nrule b at analysed_info { when call.oli == 7 && call.calling in blocked then release cause 21 }\n"
	rule := func(point, body string) string { return "rule r at " + point + " { " + body + " }\n" }
	first, second := `rule a at analysed_info { when call.oli == 1 then release cause 2 }`+"\n", `rule b at analysed_info { when call.called startsWith "7" then release cause 3 }`+"\n"
	for _, c := range []struct{ before, after, want string }{
		{"", "table HNPACODE { fromdigs todigs rte\n212300 212399 1 }", "HNPACODE: cause 1 / EO1, cause 34: CLEC sends IAM { called 2123000000 }"},
		{"", "table HNPACODE { fromdigs rte\n6192205 3 }", "HNPACODE: EO1, cause 34 / CLEC, cause 34: CLEC sends IAM { called 6192205000 }"},
		{"table PORTED { tn lrn\n6193300777 6192200000 }", "", "PORTED: EO1, cause 34 / EO2, cause 34: CLEC sends IAM { called 6193300777 }"},
		{"", "table TMTCNTL { treatmt cause\nVACT 3 }", "TMTCNTL: cause 1 / cause 3"},
		{
			"table TOPEACAR { cardigs rtelist\n0333 [EO1, OFRT 1] }\ntable OFRT { rte rtelist\n1 [EO2] }",
			"table TOPEACAR { cardigs rtelist\n0333 [EO1, OFRT 1] }\ntable OFRT { rte rtelist\n1 [IXC] }", "OFRT: EO1, EO2, cause 34 / EO1, IXC, cause 34",
		},
		{blocked, blocked + "table blocked { number\n2125550123 }", "calling 2125550123  oli 7"},
		{"", rule("analysed_info", `when call.called startsWith "900" && call.oli in [27, 70] then release cause 21`), "rule r: cause 1 / cause 21: CLEC sends IAM { called 9000000000  oli 27 }"},
		{rule("analysed_info", "when call.hour > 21 then release cause 21"), rule("analysed_info", "when call.hour > 20 then release cause 21"), "at 2026-01-05T21:00"},
		{"", rule("collected_info", `when len(call.called) == 7 then set called = "619220" + call.called[3:]`), "rule r: cause 1 / EO1, cause 34"},
		{"", rule("term_attempt_authorized", `when call.out_trunk == "EO2" then set jip = 619220`), "rule r: EO2, cause 34 / EO2, cause 34"},
		{"", rule("t_no_answer", `when call.out_trunk == "EO1" then route IXC`), "rule r: EO1, cause 19 / EO1, IXC, cause 19"},
		{first + second, second + first, "cause 2 / cause 3"},
	} {
		d := diffOf(t, nil, []string{"x.cord", c.before}, []string{"x.cord", c.after})
		var got []string
		for _, g := range d.Groups {
			got = append(got, fmt.Sprintf("%s: %s / %s: %v", g.Cause, g.Old.Summary, g.New.Summary, g.Example))
		}
		if !strings.Contains(strings.Join(got, "\n"), c.want) {
			t.Errorf("%s\n got %s\nwant %s", c.after, strings.Join(got, "\n     "), c.want)
		}
	}
}

func TestDiffSaysWhatItCannotSee(t *testing.T) {
	if d := diffOf(t, nil, nil, []string{"x.cord", "# a comment"}); d.Changes != 0 || len(d.Unseen) != 0 {
		t.Errorf("%+v", d)
	}
	d := diffOf(t, nil, nil, []string{"x.cord", "table C7UPTMR { parmname parmval\nT7 5s }"})
	if d.Changed != 0 || d.Tried == 0 || !strings.Contains(d.Unseen[0], "C7UPTMR T7") {
		t.Errorf("%+v", d)
	}
}

func TestDiffReplaysACapture(t *testing.T) {
	iam := func(from mtp3.PointCode, digits byte) mtp3.Message {
		return mtp3.Message{OPC: from, Service: mtp3.ISUP, Payload: []byte{9, 0, 1, 0, 0x20, 0, 10, 3, 6, 0, 3, 0x80, 0x90, 0xa2, 3, 3, 0x10, digits}}
	}
	d := diffOf(t, []mtp3.Message{iam(0xf51002, 0x21), iam(0xf51003, 0x21), iam(0xf51002, 0x22), iam(0x010101, 0x21)},
		nil, []string{"x.cord", "table HNPACODE { fromdigs rte\n12 3 }"})
	if d.Tried != 3 || d.Changed != 2 || len(d.Groups) != 1 || !strings.HasPrefix(d.Unseen[0], "1 IAMs") {
		t.Errorf("%+v", d)
	}
}

// BenchmarkThousandTests compiles and runs 1,000 whole calls on examples/tandem.
func BenchmarkThousandTests(b *testing.B) {
	var tests strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&tests, "test \"%d\" {\nEO1 sends IAM { called 6193300142 }\nexpect IAM to CLEC { called 6197770000 }\nCLEC sends ACM, ANM\nwait 60s\nEO1 sends REL\nexpect billing { duration 60s }\n}\n", i)
	}
	for b.Loop() {
		suite, err := tandemWith(b, tests.String())
		Must(b, err)
		if results := suite.Run(Options{}); !results[999].Passed {
			b.Fatal(results[999].Failure)
		}
	}
}

func TestTraceSaysWhyEachParameterIsSentOrDropped(t *testing.T) {
	p, err := rules.Load("../../examples/conformance/osnc")
	Must(t, err)
	query := Query{Trunk: "EO", Operator: []string{"key party carrier number 0223", "outpulse"}, Fields: []Field{
		{"called", "2125550100"}, {"nature", "114"}, {"calling", "6192200100"}, {"sap", "86"}, {"osi", "92"}, {"jip", "619220"},
		{"parameter", "C0 02 03 10 21"}, {"parameter", "C0 03 03 10 21"}, {"parameter", "73 62 01 41"}, {"parameter", "20 01"}, {"parameter", "03 01"},
		{"parameter", "FE" + strings.Repeat("00", 180)}, {"parameter", "30" + strings.Repeat("00", 60)}, {"parameter", "EC 01"},
	}}
	trace, err := TraceCall(p, query)
	Must(t, err)
	text := fmt.Sprint(trace.Steps)
	for _, want := range []string{"CALLING is dropped", "JIP is dropped", "OCCINFO matched 0223", "C2  pass NEVER std/outgoing.cord", "30 is dropped: there is no room"} {
		if !strings.Contains(text, want) {
			t.Errorf("the trace lacks %q:\n%s", want, text)
		}
	}
	if want := `IAM to ATC { called 2125550100  parameter "FE` + strings.Repeat(" 00", 180) + `"  parameter "EC 01" }`; trace.Outcome.String() != want {
		t.Error(trace.Outcome)
	}
}

func TestTraceAssumesTheDatabasesAnswer(t *testing.T) {
	p, err := rules.Load("../../examples/portability")
	Must(t, err)
	for lrn, want := range map[string]string{"": "EO2", "6197770000": "CLEC"} {
		if trace, err := TraceCall(p, Query{Trunk: "EO1", LRN: lrn, Fields: []Field{{"called", "6193300142"}}}); err != nil || trace.Outcome.Trunk != want {
			t.Errorf("%v %v", trace, err)
		}
	}
}

func TestStepsOfPortsAndDatabasesAreChecked(t *testing.T) {
	for step, want := range map[string]string{
		"expect counts TOPSLNP":               "name a register",
		"expect counts TOPSLNP { LNPQRYY 0 }": `did you mean "lnpqry"`,
		"expect IAM to MF":                    "MF is worked through a port",
		"MF does seeze":                       "unknown command",
		"expect presentd at MF":               `did you mean "presented"`,
		"EO1 sends ANSWER { lrn x }":          "up to 32 digits",
		"EO1 sends QUERY, ANSWER":             "a step of its own",
	} {
		if _, err := tandemWith(t, `test "t" { `+step+` }`, "mf.cord", "trunk MF { signalling mf cics 1 }"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", step, err)
		}
	}
}
