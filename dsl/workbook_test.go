package dsl

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func gzipped(t testing.TB, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := io.WriteString(w, text)
	must(t, err)
	must(t, w.Close())
	return packed.String()
}

func TestAGzipFileIsReadWholeOrNotAtAll(t *testing.T) {
	packed := gzipped(t, "tn,lrn\r\n6195550101,3125550100\r\n")
	if got, err := readNumbers(packed + gzipped(t, "6195550102,3125550100\n")); got != "6195550101>3125550100 6195550102>3125550100" || err != nil {
		t.Error(got, err)
	}
	for size := len(gzipSignature); size < len(packed); size++ {
		if _, err := ReadFile("f", strings.NewReader(packed[:size])); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%d octets: %v", size, err)
		}
	}
	const checksum = 8 // octets from the end
	damaged := []byte(packed)
	damaged[len(damaged)-checksum] ^= 1
	if _, err := readNumbers(string(damaged)); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Error(err)
	}
}

// workbookOf has the rows in its first sheet, with each odd text of edit replaced by the next.
func workbookOf(t testing.TB, rows string, edit ...string) string {
	return withRows(t, emptyWorkbook(t), rows, edit...)
}

func emptyWorkbook(t testing.TB) *zip.Reader {
	book := excelize.NewFile()
	for _, format := range []string{"0000", "0.00E+00", "yyyy-mm-dd", "0%", "#,##0", "(###) ###-####", `"619"0000000`} { // styles 1 to 7
		_, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		must(t, err)
	}
	must(t, book.SetCellStr("Sheet1", "A1", "shared"))
	_, err := book.NewSheet("_notes")
	must(t, err)
	must(t, book.SetCellStr("_notes", "A1", "a note"))
	saved, err := book.WriteToBuffer()
	must(t, err)
	archive, err := zip.NewReader(bytes.NewReader(saved.Bytes()), int64(saved.Len()))
	must(t, err)
	return archive
}

func withRows(t testing.TB, archive *zip.Reader, rows string, edit ...string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for _, part := range archive.File {
		r, err := part.Open()
		must(t, err)
		content, err := io.ReadAll(r)
		must(t, err)
		if part.Name == "xl/worksheets/sheet1.xml" {
			content = []byte("<worksheet><sheetData>" + rows + "</sheetData></worksheet>")
		}
		into, err := w.CreateHeader(&zip.FileHeader{Name: part.Name})
		must(t, err)
		_, err = strings.NewReplacer(edit...).WriteString(into, string(content))
		must(t, err)
	}
	must(t, w.Close())
	return packed.String()
}

var workbookCells = map[string]string{
	`<c t="s"><v>0</v></c>`: "shared",
	`<c t="inlineStr"><is><t>two&#10;lines, "so"</t></is></c>`:      `"two lines, ""so"""`,
	`<c><v>6195550101</v></c>`:                                      "6195550101",
	`<c><v>6.195550101E9</v></c>`:                                   "6195550101",
	`<c s="1"><v>222</v></c>`:                                       "0222",
	`<c s="1"><v>2.5</v></c>`:                                       "2.5",
	`<c s="2"><v>6195550101</v></c>`:                                "6195550101",
	`<c s="3"><v>46085</v></c>`:                                     "2026-03-04",
	`<c s="4"><v>1</v></c>`:                                         "100%",
	`<c s="5"><v>847555</v></c>`:                                    "847555",
	`<c s="6"><v>6195550101</v></c>`:                                "(619) 555-0101",
	`<c s="7"><v>5550101</v></c>`:                                   "6195550101",
	`<c><v>1234567890123450000</v></c>`:                             "1.23456789012345E+18",
	`<c t="b"><v>1</v></c>`:                                         "TRUE",
	`<c t="e"><f>NA()</f><v>#N/A</v></c>`:                           "#N/A",
	`<c><f>1+2</f><v>3</v></c>`:                                     "3",
	`<c t="str"><f>""</f><v></v></c><c r="C3" t="str"><v>x</v></c>`: ",,x",
}

func TestAWorkbookGivesWhatItsCellsShow(t *testing.T) {
	for cells, want := range workbookCells {
		file, err := ReadFile("f", strings.NewReader(workbookOf(t, `<row r="1"/><row r="3">`+cells+`</row><row r="9" hidden="1"/>`)))
		if err != nil || file.Text != "\n\n"+want+"\n" {
			t.Errorf("%s gave %+v, %v; want %s", cells, file, err, want)
		}
	}
}

func TestASheetOfNotesIsPassedOver(t *testing.T) {
	for _, edit := range [][]string{{"_notes", "More"}, {"_notes", "Read me", "a note", "Version"}, {"a note", "847555"}} {
		if file, err := ReadFile("f", strings.NewReader(workbookOf(t, "<row><c><v>1</v></c></row>", edit...))); err != nil || file.Text != "1\n" {
			t.Errorf("%q gave %+v, %v", edit, file, err)
		}
	}
}

func TestAWorkbookIsNeverGuessedAt(t *testing.T) {
	const cell = "<c><v>1</v></c>"
	const row = "<row>" + cell + "</row>"
	whole := workbookOf(t, row)
	for want, packed := range map[string]string{
		`the sheets "Sheet1" and "More" both have cells`: workbookOf(t, row, "_notes", "More", "a note", "tn"),
		"row 2 is hidden": workbookOf(t, row+`<row hidden="1">`+cell+"</row>"),
		"row 1: the formula in column B has no saved result": workbookOf(t, "<row>"+cell+"<c><f>A1</f><v/></c></row>"),
		"the cells B1:B2 are merged":                         workbookOf(t, row+row, "</sheetData>", `</sheetData><mergeCells><mergeCell ref="B1:B2"/></mergeCells>`),
		"damaged: XML syntax error":                          workbookOf(t, row+"<row><c>"+row),
		"row 1 follows row 1":                                workbookOf(t, row+`<row r="1">`+cell+"</row>"),
		"the text of column A is missing":                    workbookOf(t, `<row><c t="s"><v>7</v></c></row>`),
		"at most 1024 cells":                                 workbookOf(t, `<row><c r="XFD1"><v>1</v></c></row>`),
		"row 1 is longer than 64 KiB":                        workbookOf(t, `<row><c t="str"><v>`+strings.Repeat("x", maxRowSize)+"</v></c></row>"),
		"unpacks to more than 16 MiB":                        workbookOf(t, row, "</styleSheet>", strings.Repeat(" ", maxWorkbookPart)+"</styleSheet>"),
		"cut short":                                          whole[:len(whole)-1],
		"no .xlsx workbook":                                  strings.ReplaceAll(whole, "workbook.xml.rels", "somefile.xml.rels"),
		"an .xls workbook":                                   "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
	} {
		if _, err := ReadFile("f", strings.NewReader(packed)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %s", err, want)
		}
	}
}

func FuzzWorksheet(f *testing.F) {
	for cells := range workbookCells {
		f.Add("<row>" + cells + "</row>")
	}
	empty := emptyWorkbook(f)
	f.Fuzz(func(t *testing.T, rows string) {
		file, err := ReadFile("f", strings.NewReader(withRows(t, empty, rows)))
		if err != nil && strings.Contains(err.Error(), "runtime error") {
			t.Fatal(err)
		}
		if err == nil && file.Text != "" && !strings.Contains(rows, "row") {
			t.Errorf("%q came from no row", file.Text)
		}
	})
}
