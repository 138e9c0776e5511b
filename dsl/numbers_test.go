package dsl

import (
	"bytes"
	"errors"
	"fmt"
	"io"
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

func TestRangesAndBlockColumnsLoad(t *testing.T) {
	const three = "3125550198>7735550100 3125550199>7735550100 3125550200>7735550100"
	for text, want := range map[string]string{
		"TN,End TN,LRN\n3125550198,3125550200,7735550100\n":                       three,
		"range from;range to;rn\n312-555-0198;312-555-0200;7735550100\n":          three,
		"From,To,LRN\n3125550198,3125550199,7735550100\n3125550200,,7735550100\n": three,
		"3125550198..3125550200,7735550100\n":                                     three,
		"tn,lrn\n3125550198-3125550200,7735550100\n":                              three,
		"NPA,NXX,Line From,Line To,LRN\n312,555,0198,0200,7735550100\n":           three,
		"NPA,NXX,X,LRN\n312,555,0,7735550100\n":                                   "3125550>7735550100",
		"NPA-NXX,Block ID,LRN\n312-555,0..1,7735550100\n":                         "3125550>7735550100 3125551>7735550100",
		"NPA,NXX,Line,LRN\n312,555,0198,7735550100\n":                             "3125550198>7735550100",
		"NPA,NXX,TN,LRN\n312,555,3125550198,7735550100\n":                         "3125550198>7735550100",
		"tn,end tn,lrn,action\n3125550198,3125550199,,delete\n":                   "3125550198> 3125550199>",
	} {
		if got, err := readNumbers(text); got != want || err != nil {
			t.Errorf("%q: %s, %v", text, got, err)
		}
	}
}

func TestWhatStandsBesideARowIsPassedOver(t *testing.T) {
	for _, text := range []string{
		"tn,lrn,note\n6195550101,3125550100,\"two\nlines, or \"\"three\"\"\"\n",
		"note,tn,lrn\n\"two\nlines\",6195550101,3125550100\n",
		"note,tn,lrn\n\"# of lines\",6195550101,3125550100\n",
		"#,tn,lrn\n1,6195550101,3125550100\n",
		"# lrn,tn\n3125550100,6195550101\n",
		"LRN TN\n3125550100\t 6195550101\n",
		"Ported number list\n6195550101 3125550100\n",
		"Contact: 619-330-0142\nRows:,1\n2026-03-04\ntn,lrn\n# 6195550102,3125550100\n# it's \"so\n6195550101,3125550100",
		"tn,old lrn,new lrn,billing tn,order id,_from\n6195550101,7735550100,3125550100,6195550000,2000000001,6195550199\n",
		"6195550101,3125550100,1234,2026-01-05,phone\n",
		"\"17\"; 6195550101;3125550100;1234;20240105143000;;;;;;;;;;;;0;0\n",
		"tn,lrn\n=\"6195550101\",'3125550100\n",
		"17|6195550101|3125550100|1234|20240105143000|\"||||||||||1|1|0\r",
	} {
		if got, err := readNumbers(text); got != "6195550101>3125550100" || err != nil {
			t.Errorf("%q: %s, %v", text, got, err)
		}
	}
}

func TestNumbersAreNeverGuessed(t *testing.T) {
	const row, next = "6195550101,3125550100", "6195550102,3125550100"
	const npac = "16|6195550102|3125550100|1234|20260105143000||||||||||||0|0\r"
	for text, want := range map[string]string{
		"block,tn,lrn\n6195550," + row:                            `1:1: column 1 ("block") and column 2 ("tn") could both be the number`,
		"tn,lrn,new lrn\n" + row + ",3125550110":                  `column 2 ("lrn") and column 3 ("new lrn") could both be the LRN`,
		"tn,lrn,winning lrn\n" + row + ",3125550110":              `2:1: column 3 ("winning lrn") has a number too`,
		"tn,lrn,stop\n" + row + ",6195550199":                     `2:1: column 3 ("stop") has a number too`,
		"tn,lrn,qty\n" + row + ",100":                             `2:1: column 3 ("qty") says "100"`,
		"6195550100," + row:                                       "1:1: column 3 has a number too",
		row + ",delete":                                           "1:1: column 3 says \"delete\", which could mean a deletion",
		"tn,lrn,updated lrn\n" + row + ",3125550110":              "has a number too",
		"tn,lrn,stop did\n" + row + ",6195550199":                 "has a number too",
		"tn,lrn,end\n" + row + ",0199":                            "has a number too",
		"tn,lrn,status\n" + row + ",Disconnect pending":           "could mean a deletion",
		"tn|lrn|spid|download reason\n6195550101|3125550100|12\n": "2:1: this record has no download reason",
		row + ",1": "could mean a deletion",
		"tn,lrn,status\n" + row + ",Disconnected":          "could mean a deletion",
		"tn,lrn,deleted on\n" + row + ",2026-01-05":        "could mean a deletion",
		"tn,lrn,active\n" + row + ",N":                     "could mean a deletion",
		"tn,lrn,action\n" + row + ",":                      "2:1: the file ends within this row",
		"lrn,tn\n3125550100,6195550":                       "2:1: the file ends within this row",
		"tn,lrn,spid\n" + row + ",1234\n" + next:           "3:1: the file ends within this row",
		npac + "17|6195550101|3125550100|1234|2026":        "2:1: the file ends within this row",
		npac + "17|6195550101|3125550100|1234|2026\r":      "2:1: this NPAC record has 5 fields and no download reason",
		"17|6195550101|3125550100|1234|2026||||||||||||0|": "no download reason",
		"2|6195550|3125550100|1234|2026|||||||||1||0\r":    "could both be this block's download reason",
		npac + "TRAILER|1\r":                               "2:1: number:",
		"tn,lrn\n" + row + "\nTotal,1\n":                   "3:1: number:",
		row + "\ntn,lrn\n" + next:                          "1:1: this looks like a row, and stands above the header of line 2",
		"tn,lrn\n" + row + "\nlrn,tn\n" + next:             "3:1: this is a header, and rows stand above it",
		"tn,lrn\n" + row + "\ntn,lrn,action\n" + next:      "3:1: this is a second header",
		"routing,subscriber\n" + row:                       "1:1: the header must name",
		"6195550101 , still to be given\n" + next:          "1:1: lrn:",
		"N/A,3125550100\n" + next:                          "1:1: number:",
		"61955,3125\n" + next:                              "1:1: number:",
		"note,tn,lrn\n# of lines," + row:                   "2:1: this could be a comment or a row",
		"tn,lrn,note\n" + row + ",\"a\n" + next + ",b\"\n": "2:1: a \" opens a cell here that runs to line 3",
		"note,tn,lrn\n\"a," + row + "\nb\"," + next:        "2:1: a \" opens a cell here that runs to line 3",
		"tn,lrn\n555-0101,3125550100\n":                    "is not a North American number",
		"npa,tn,lrn\n619,5550101,3125550100\n":             "could be a thousands block, or a number within 619",
		"block,lrn\n6195550000,3125550100\n":               "names a thousands block",
		"npa,nxx,line,lrn\n619,555,1,3125550100\n":         "is not a North American number",
		"npa,nxx,x,lrn\n61,9555,1,3125550100\n":            "three digits each",
		"tn,lrn\n6195550199..6195550100,3125550100\n":      "is no range",
		"tn,lrn\n6195550100..6295550199,3125550100\n":      "leaves its office code",
		"tn,lrn\n619-555-0100-0199,3125550100\n":           "not a string of digits",
		"tn,lrn\n" + row + strings.Repeat(",x", 2000):      "2:1: a row has at most 1024 cells",
	} {
		if got, err := readNumbers(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.100q: %s, %.200v", text, got, err)
		}
	}
}

func TestALongFileIsReadAcrossItsBuffers(t *testing.T) {
	const rows = 20_000
	var text, want strings.Builder
	text.WriteString("tn,lrn,note\r\n")
	for i := range rows {
		fmt.Fprintf(&text, "%d,3125550100,\"é%s\r\nx\"\r\n", 6_190_000_000+i, strings.Repeat("-", i%50))
		fmt.Fprintf(&want, " %d>3125550100", 6_190_000_000+i)
	}
	if got, err := readNumbers(text.String()); got != want.String()[1:] || err != nil {
		t.Errorf("got %d octets, %v", len(got), err)
	}
	if _, err := readNumbers(text.String() + "x\n"); err == nil || !strings.HasPrefix(err.Error(), fmt.Sprintf("n.csv:%d:1:", 2*rows+2)) {
		t.Error(err)
	}
}

// brokenOnce fails as a request's body does, which then seems to have ended.
type brokenOnce struct{ told bool }

func (b *brokenOnce) Read([]byte) (int, error) {
	if b.told {
		return 0, io.EOF
	}
	b.told = true
	return 0, io.ErrUnexpectedEOF
}

func TestABrokenUploadIsNoEnd(t *testing.T) {
	const text = "tn,lrn\n6195550101,3125550100\n"
	for size := range len(text) + 1 {
		if err := ReadNumbers("n", io.MultiReader(strings.NewReader(text[:size]), &brokenOnce{}), nil); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("after %d octets: %v", size, err)
		}
	}
}

func BenchmarkReadNumbers(b *testing.B) {
	const rows = 100_000
	for name, form := range map[string]string{
		"plain": "619555%04d,3125550100\n", "typed": "619-555-%04d,(312) 555-0100\n", "quoted": "\"619555%04d\",\"3125550100\"\n",
		"wide": "619555%04d,3125550100,1234,Carrier,2026-01-05\n", "npac": "16|619555%04d|3125550100|1234|20260105143000||||||||||||0|0\r",
	} {
		var text []byte
		for i := range rows {
			text = fmt.Appendf(text, form, i%10_000)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := ReadNumbers("n", bytes.NewReader(text), func(PortedNumber) error { return nil }); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*rows), "ns/row")
		})
	}
}

func FuzzReadNumbers(f *testing.F) {
	f.Add("NPA,NXX,Line From,Line To,LRN,action,note\n312,555,0198,0200,7735550100,add,\"a\nb\"\n# c\n")
	f.Add("16|6195550102|3125550100|1234|20260105143000||||||||||||0|0\r")
	f.Add("a title\n6195550101..6195550103 3125550100\n")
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
