package dsl

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

func parse(text string) ([]Declaration, *Reporter) {
	file := &File{Name: "p.cord", Text: text}
	r := &Reporter{Files: Files{file.Name: file}}
	return Parse(file, r), r
}

const sample = `# a comment
schema blocked { key number digits(10)  reason text optional }
TABLE portnums {
  lnpkey  gttname   # a "}" in a comment
  619330  "a } b"
}
table TOPEACAR from "carriers.csv"
trunk EO1 { dpc 245-16-2  cics 1..24, 30 }
rule block_premium at analysed_info {
  when call.called startsWith "900" # then
    && call.oli in [27, 70]
  then set calling = "}" then release cause 21
}
test "t" {
  EO1 sends ACM,
    ANM
  wait 1s; expect IAM to EO1 {
    called 0222
  }
}
`

func TestParseGivesEachDeclarationItsParts(t *testing.T) {
	d, r := parse(sample)
	if r.Err() != nil || len(d) != 6 {
		t.Fatalf("%d declarations, %v", len(d), r.Err())
	}
	var rows [][]string
	for row := range d[1].Table.Rows.Body.Rows(r) {
		rows = append(rows, []string{row[0].Text, row[1].Text})
	}
	rule, steps := d[4].Rule, d[5].Test.Steps
	for _, check := range [][2]any{
		{d[0].Schema.Columns[0].Arguments[0].Text, "10"},
		{d[0].Schema.Columns[1].Optional, true},
		{rows, [][]string{{"lnpkey", "gttname"}, {"619330", "a } b"}}},
		{d[2].Table.Rows.From.Text, "carriers.csv"},
		{d[3].Block.Settings[1].Values[1].Text, "30"},
		{strings.Fields(rule.Condition.Expression()), strings.Fields(`call.called startsWith "900" && call.oli in [27, 70]`)},
		{rule.Actions[0].Expression.Text, `"}"`},
		{rule.Actions[1].Arguments[1].Text, "21"},
		{[]int{len(steps[0].Words), len(steps[1].Words), len(steps[2].Words)}, []int{4, 2, 4}},
		{steps[2].Settings[0].Values[0].Text, "0222"},
	} {
		if !reflect.DeepEqual(check[0], check[1]) {
			t.Errorf("got %v, want %v", check[0], check[1])
		}
	}
}

func TestSyntaxErrorsNameThePlaceAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"tabel X { }":              `p.cord:1:1: unknown declaration "tabel"; did you mean "table"?`,
		"trunk A {\n dpc 1\n":      `p.cord:1:9: this "{" is never closed`,
		"trunk A { dpc }":          `p.cord:1:15: unexpected "}" in this trunk`,
		"rule r analysed_info { }": `p.cord:1:8: unexpected "analysed_info" in this rule; its form is: rule NAME at POINT`,
		"rule r at p {\n  whne a == 1\n  then accept\n}":     `p.cord:2:3: unknown clause "whne"; did you mean "when"?`,
		"trigger t at p {\n when a\n service s\n}":           `p.cord:3:2: settings come before when`,
		"rule r at p { when then accept }":                   `p.cord:1:20: an expression must follow "when"`,
		"rule é at p { when a == \"é\nthen accept }":         `p.cord:1:25: this string is not closed`,
		"rule r at p { then route [A, B }":                   `p.cord:1:26: this "[" is never closed`,
		"rule r at p { when " + strings.Repeat("(", 1e6):     `p.cord:1:52: brackets are nested more than 32 deep`,
		"rule r at p { when " + strings.Repeat("!", 1e6):     `p.cord:1:20: this expression is longer than 16 KiB`,
		"test \"t\" " + strings.Repeat("{", 1e6):             `p.cord:1:42: brackets are nested more than 32 deep`,
		"trunk A { cics " + strings.Repeat("1,", 1e6) + "1}": `p.cord:1:1: this trunk has more than 100000 words`,
	} {
		if _, r := parse(text); r.Count() != 1 || !strings.HasPrefix(r.Err().Error(), want) {
			t.Errorf("%.40q:\n got %.300v\nwant %s", text, r.Err(), want)
		}
	}
}

func TestParsingGoesOnAfterAnError(t *testing.T) {
	d, r := parse("trunk A { dpc\ntrunk B { dpc 1 }\ntrunk C { = }\ntable D {\ntrunk x\n}\n")
	if r.Count() != 2 || len(d) != 2 || d[0].Name().Text != "B" || d[1].Name().Text != "D" {
		t.Errorf("%d declarations, and %v", len(d), r.Err())
	}
	_, r = parse(strings.Repeat("trunk A { = }\n", 1000))
	if r.Count() != MaxDiagnostics {
		t.Errorf("%d diagnostics", r.Count())
	}
}

func TestDiagnosticMarksItsColumn(t *testing.T) {
	_, r := parse("trunk A {\n\tdpc \x1b1 = }")
	if want := "\n     dpc  1 = }\n            ^"; !strings.HasSuffix(r.Err().Error(), want) {
		t.Errorf("got %q", r.Err())
	}
}

func TestTextIsReadAsPeopleSaveIt(t *testing.T) {
	const want = "café – a\nb\n"
	wide := func(text string, high int) string {
		var octets []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			octets = append(octets, byte(unit>>high), byte(unit>>(8-high)))
		}
		return string(octets)
	}
	for _, saved := range []string{
		want, "\ufeff" + want, "café –\u00a0a\r\nb\r\n\x1a", "café – a\rb\r", "caf\xe9 \x96 a\nb\n",
		wide("\ufeff"+want, 0), wide("\ufeff"+want, 8), wide(want, 0),
	} {
		if file, err := ReadFile("f", strings.NewReader(saved)); err != nil || file.Text != want {
			t.Errorf("%q was read as %+v, %v", saved, file, err)
		}
	}
}

func TestCSVFindsItsHeaderAndSeparator(t *testing.T) {
	for _, text := range []string{
		"tn,lrn\n0222,1\n", "Ported, by \"TN\"\n\nTN;LRN;\n;;\n0222; 1;\n", "# note\ntn\tlrn\n'0222\t1", "sep=|\ntn|lrn\n\"0222\"|1\n",
	} {
		file := &File{Name: "f", Text: text}
		r := &Reporter{Files: Files{"f": file}}
		var cells []string
		for row := range CSVRows(file, func(name string) bool { return slices.Contains([]string{"tn", "lrn"}, strings.ToLower(name)) }, r) {
			for _, cell := range row {
				cells = append(cells, cell.Lower())
			}
		}
		if !slices.Equal(cells, []string{"tn", "lrn", "0222", "1"}) || r.Err() != nil {
			t.Errorf("%q gave %q, %v", text, cells, r.Err())
		}
	}
}

func TestDigitsAsTypedAndAsSpoilt(t *testing.T) {
	for _, typed := range []string{"6193300150", "+1 (619) 330-0150", "619.330.0150"} {
		if got, err := Digits(typed); got != "6193300150" {
			t.Errorf("%q gave %q, %v", typed, got, err)
		}
	}
	for spoilt, cause := range map[string]string{"6.19E+09": "rounded", "6,19E+09": "rounded", "619330.0": "decimal", "61x": "not a string", "-5": "not a string"} {
		if _, err := Digits(spoilt); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gave %v", spoilt, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Add("table T { a [b, c\n d] \"e\\\"\" }")
	f.Fuzz(func(t *testing.T, text string) {
		declarations, r := parse(text)
		for _, d := range declarations {
			if d.Table != nil && d.Table.Rows.Body != nil {
				for row := range d.Table.Rows.Body.Rows(r) {
					row[0].Items()
				}
			}
		}
		for _, d := range r.Diagnostics() {
			if d.Line < 1 || d.Column < 1 || d.String() == "" {
				t.Errorf("a diagnostic has no place: %+v", d)
			}
		}
	})
}
