package rules

import (
	"fmt"
	"strings"
	"testing"
)

func TestLintFindings(t *testing.T) {
	rule := func(name, body string) string { return "rule " + name + " at analysed_info { " + body + " }\n" }
	const codes = "table HNPACODE { fromdigs todigs rte maxdigs\n619 619 1\n"
	const portable = "table C7GTTYPE { gttname\nG }\ntable PORTNUMS { lnpkey gttname\n619 G }\ntable PORTED { tn lrn\n"
	for text, want := range map[string]string{
		rule("a", `when call.called startsWith "6" then accept`) + rule("b", `when call.called in ["61", "62"] && call.oli > 1 then release cause 1`): "2 shadowed-rule",
		rule("a", `when call.called startsWith "6" then accept`) + rule("b", `when call.called in ["61", "72"] then release cause 1`):                 "",
		rule("a", `when call.oli > 1 then accept`) + rule("b", `when call.called == "6" && call.oli > 1 then accept`):                                 "2 shadowed-rule",
		rule("a", `when call.oli == 1 then set oli = 2`) + rule("b", `when call.oli == 1 then accept`):                                                "",
		rule("a", `when call.oli == 1 && call.oli == 2 then accept`):                                                                                  "1 unreachable-rule",
		rule("a", `when call.out_trunk == "EO1" then accept`):                                                                                         "1 unreachable-rule",
		rule("a", `when false then accept`): "1 unreachable-rule",

		rule("a", `when call.called startsWith "9" then release cause 21`):                                  "1 captures-emergency",
		rule("a", `when call.oli == 27 then route EO1`):                                                     "1 captures-emergency",
		rule("a", `when call.oli == 27 && len(call.called) < 7 then treatment BLDN`):                        "1 captures-emergency",
		rule("a", `when call.oli == 27 && len(call.called) == 10 then treatment BLDN`):                      "",
		rule("a", `when !(call.emergency || call.oli == 0) then treatment BLDN`):                            "",
		rule("a", `when call.called == "911" then route EO1`):                                               "",
		rule("a", `when call.emergency then accept`) + rule("b", `when call.oli == 27 then treatment BLDN`): "",
		codes + "9 9 1 }":            "5 captures-emergency",
		codes + "9 9 1\n911 911 1 }": "",

		codes + "2 2 1\n20 24 1\n250 299 1 }": "5 shadowed-row",
		codes + "2 2 1\n20 24 1\n251 299 1 }": "",
		codes + "3 3 1\n25 35 1 }":            "6 overlapping-range",
		codes + "212 212 1 2 }":               "5 unreachable-row",
		portable + "2125550100 6190000000 }":  "6 unreachable-row",
		portable + "6195550100 2120000000 }":  "6 unrouted-lrn",

		"table OFRT { rte rtelist\n1 [EO1] }":                                      "2 unused-route",
		"table OSNCCAP { osncidx state\n1 ON }":                                    "2 unused-route",
		"table TOPEACAR { cardigs rtelist\n0222 [treatment BLDN, EO1] }":           "2 unreachable-route",
		"table OFRT { rte rtelist\n1 [EO1] # allow: unused-route\n2 [EO1] }":       "3 unused-route",
		"# allow: shadowed-row, unused-route\ntable OFRT { rte rtelist\n1 [EO1] }": "",
		"table OFRT { rte rtelist\n1 [EO1] } # allow: shadowed-row":                "2 unused-route",
	} {
		if strings.HasPrefix(text, codes) {
			text = "\n\n" + text
		} else {
			text += "\n" + codes + "}"
		}
		var got []string
		for _, d := range mustCompile(t, "p.cord", text).Lint() {
			got = append(got, fmt.Sprint(d.Line, " ", d.Code))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s\n got %q, want %q", text, got, want)
		}
	}
}
