package rules

import (
	"strings"
	"testing"
)

const shapedSchemas = `schema NAMED { key plan name  rate int  note text optional }
schema NOTED { key code digits  note text optional }
schema CODES { key code keys  feature name }
`

func TestARowOfAFileIsLoadedOrRefused(t *testing.T) {
	for _, c := range []struct{ table, text, want string }{
		{"HNPACODE", "fromdigs,rte\n847555,1\n\nfromdigs,rte,mindigs\n708555,1,10\n", "4:1: this is a second header, and line 2 is a row"},
		{"HNPACODE", "fromdigs,rte\n847555,1\nrte,fromdigs\n", "3:1: this is a second header"},
		{"HNPACODE", "847555,1\nfromdigs,rte\n708555,1\n", "1:1: this looks like a row"},
		{"HNPACODE", "84755x;1\nfromdigs,rte\n708555,1\n", "1:1: this looks like a row"},
		{"HNPACODE", "847555,1\n708555,1\n", "1:1: the first line must name the columns"},
		{"HNPACODE", "fromdigs,rte\n847555,1\n1 row\n", "3:1:"},
		{"HNPACODE", "# nothing came\n,,\n", "the file is empty"},
		{"HNPACODE", "fromdigs,rte\n" + strings.Repeat("1,", 1<<20), "2:1: this row is longer than 64 KiB"},
		{"HNPACODE", "_note,fromdigs,rte\n# of the city,847555,1\n", "2:1: this could be a comment or a row"},
		{"NAMED", "gold,5\nplan,rate\nsilver,3\n", "1:1: this looks like a row"},
		{"NAMED", "plan,rate,note\ngold,5,\"a\nsilver,3,b\"\n", "2:1: a \" opens a cell here that runs to line 3"},
		{"NAMED", "plan,rate,note\ngold,5,\"a\nsilver,3,b\n", "2:1: a \" opens a cell, and none closes it"},
		{"NAMED", "plan,rate,note\ngold,5\nplan,rate,note\n", "3:1: this is a second header"},
		{"CODES", "code,feature\n#,HELP\n", "2:1: this could be a comment or a row"},
	} {
		_, err := compileTexts("p.cord", shapedSchemas+"table "+c.table+` from "t.csv"`, "t.csv", c.text)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.80q\n got %.300v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestTitlesAndCommentsAreNoRows(t *testing.T) {
	for _, c := range []struct{ table, text string }{
		{"HNPACODE", "2026 code list\nExported,2026-03-04\n2026-03-04 14:30,by Ann\nRows:,2\nfromdigs,rte\n847555,1\n# 312555,1\n708555,1"},
		{"HNPACODE", "rte,fromdigs,mindigs\n1,847555\n# 1,312555\n1,708555"},
		{"NAMED", "Plans\nExported,2026-03-04\nplan,rate,note\ngold,5,\"one,\nor two\"\n# bronze,1\nsilver,3,\n"},
		{"CODES", "code,feature\n#72,CFU\n# a comment, with a comma\n\"#\",HELP\n"},
	} {
		if got := mustCompile(t, "p.cord", shapedSchemas+"table "+c.table+` from "t.csv"`, "t.csv", c.text).Table(c.table).OwnLen(); got != 2 {
			t.Errorf("%q has %d rows", c.text, got)
		}
	}
}

func TestAnInlineCellIsNeverTakenForAComment(t *testing.T) {
	const either = "this # could begin a comment, or belong to a cell"
	wantErrors(t, map[string]string{
		shapedSchemas + "table CODES { code feature\n#72 CFU\n}":        "5:1: " + either,
		shapedSchemas + "table CODES { feature code\nCFU *72#\n}":       "5:8: " + either,
		shapedSchemas + "table NOTED { code note\n1 Suite#4\n}":         "5:8: " + either,
		shapedSchemas + "table NOTED { code note\n1 a\ncode note\n2 b}": "6:1: this is a second header",
	})
	p := mustCompile(t, "p.cord", shapedSchemas+"table CODES { code feature\n\"#72\" CFU #1 choice\n####\n# *73 CFB\n}\ntable NOTED { code note\n#2 b\n1#one\n3 c# three\n}")
	if codes, noted := p.Table("CODES").Len(), p.Table("NOTED").Len(); codes != 1 || noted != 2 {
		t.Errorf("%d and %d rows", codes, noted)
	}
}
