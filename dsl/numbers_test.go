package dsl

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func readNumbers(text string) (string, error) {
	var rows []string
	err := ReadNumbers("n.csv", strings.NewReader(text), func(n PortedNumber) error {
		rows = append(rows, n.Number+">"+n.LRN)
		return nil
	})
	return strings.Join(rows, " "), err
}

func TestNumbersAreReadAsPeopleSaveThem(t *testing.T) {
	const plain = "tn,lrn\r\n6193300142,6197770000\r\n6193307,6197770000\r\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))
	for _, text := range []string{
		plain, wide, "\xef\xbb\xbf" + plain, strings.ReplaceAll(plain, "\n", ""), "sep=;\n" + strings.ReplaceAll(plain, ",", ";"),
		"6193300142,6197770000\n6193307,6197770000",
		"Ported numbers, 2026-12-01\n\nCarrier;LRN;Telephone Number\nCaf\xe9;619-777-0000;+1 (619) 330-0142\n;;\nx;619.777.0000;619-330-7\n",
		"\"TN\",\"LRN\",\n\"1 619 330 0142\",\"6197770000\",\n 6193307 , 6197770000,\n",
		"6193300142 6197770000\n6193307 6197770000\n",
		"1|6193300142|6197770000|0001|20260101120000|||||||||||||0\n2|6193307|6197770000|0001|20260101120000|||||||||0\n",
	} {
		if got, err := readNumbers(text); got != "6193300142>6197770000 6193307>6197770000" || err != nil {
			t.Errorf("%q: %s, %v", text, got, err)
		}
	}
}

func TestARowMayRemoveANumber(t *testing.T) {
	if got, err := readNumbers("action,tn,lrn\ndelete,6193300142,\nadd,6193300143,6197770000\n"); got != "6193300142> 6193300143>6197770000" || err != nil {
		t.Error(got, err)
	}
}

func TestABadRowIsNamedByLine(t *testing.T) {
	for text, want := range map[string]string{
		"tn,lrn\n6193300142,6197770000\n619330014,6197770000\n": "n.csv:3:1: number: 619330014 is not",
		"tn,lrn\n6193300142,\n":                                 "n.csv:2:1: lrn: it is missing",
		"tn,lrn\n6.19E+09,6197770000\n":                         "n.csv:2:1: number:",
		"61933001x2,6197770000\n6193300143,6197770000\n":        "n.csv:1:1: number:",
		"tn,lrn\n\"6193300142,6197770000\n":                     "n.csv:2:1:",
		"tn,lrn\n" + strings.Repeat("6", 70_000):                "longer than 64 KiB",
		"tn,name\n6193300142,x\n":                               "the header must name",
		"":                                                      "holds no numbers",
	} {
		if _, err := readNumbers(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: %.200v", text, err)
		}
	}
}

func FuzzReadNumbers(f *testing.F) {
	f.Add("title\ntn;lrn\n+1 (619) 330-0142;6197770000\n")
	f.Fuzz(func(t *testing.T, text string) {
		_ = ReadNumbers("n", strings.NewReader(text), func(n PortedNumber) error {
			if len(n.Number) != 7 && len(n.Number) != 10 || !IsDigits(n.Number+n.LRN) || n.LRN != "" && len(n.LRN) != 10 {
				t.Errorf("%+v", n)
			}
			return nil
		})
	})
}
