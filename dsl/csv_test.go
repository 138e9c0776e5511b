package dsl

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"
	"testing"
)

// FuzzSplit holds the cells to those of encoding/csv, wherever that reads the text.
func FuzzSplit(f *testing.F) {
	f.Add("a, \"b,\"\"c\"\"\nd\",,e,\nf")
	f.Fuzz(func(t *testing.T, text string) {
		var row record
		err := dialect{separator: ','}.split(&row, text)
		peer := csv.NewReader(strings.NewReader(text))
		want, peerErr := peer.Read()
		differsOnPurpose := strings.ContainsAny(text, "\r'") || strings.HasPrefix(text, "\n") || len(want) > maxFileCells
		if peerErr != nil || differsOnPurpose {
			return
		}
		if err != nil || row.width != len(want) {
			t.Fatalf("%q has %d cells, %v; want %q", text, row.width, err, want)
		}
		for place, cell := range want {
			if row.cell(place) != strings.TrimSpace(cell) {
				t.Errorf("%q has %q; want %q", text, row.cell(place), cell)
			}
		}
	})
}

// FuzzTableRows checks that each line under the header is blank, a comment, or part of a row, unless the file is refused.
func FuzzTableRows(f *testing.F) {
	f.Add("title\ntn;lrn;_note\n1;2;\"a\nb\"\n# c\n\n3;4;\n")
	f.Add("# tn,lrn\n\"# x\",1\n")
	f.Fuzz(func(t *testing.T, text string) {
		file := &File{Name: "f", Text: text}
		r := &Reporter{Files: Files{"f": file}}
		var starts []int
		for row := range CSVRows(file, func(name string) bool { return name == "tn" || name == "lrn" }, r) {
			at, _ := r.Files.Locate(row[0].Pos)
			starts = append(starts, at.Line)
		}
		if r.Err() != nil || strings.Contains(text, `"`) {
			return
		}
		for i, line := range strings.Split(text, "\n") {
			hasCells := strings.TrimSpace(strings.NewReplacer(",", "", ";", "", "|", "").Replace(line)) != ""
			if i+1 > starts[0] && hasCells && !isComment(line) && !slices.Contains(starts, i+1) {
				t.Errorf("line %d of %q is lost", i+1, text)
			}
		}
	})
}

type endless string

func (e endless) Read(b []byte) (n int, _ error) {
	for n+len(e) <= len(b) {
		n += copy(b[n:], e)
	}
	return n, nil
}

func TestAnEndlessRowIsRefusedAtOnce(t *testing.T) {
	for _, start := range []string{"", "tn,lrn\n", "tn,lrn\n\"", "tn,lrn\n# "} {
		err := ReadNumbers("n", io.MultiReader(strings.NewReader(start), endless(",")), nil)
		if faults, _ := errors.AsType[Diagnostics](err); len(faults) != 1 || faults[0].Code != "limit" {
			t.Errorf("%q: %.200v", start, err)
		}
	}
}

// FuzzInlineRows checks that knowing the columns refuses rows, and never changes one.
func FuzzInlineRows(f *testing.F) {
	f.Add("a b\n1 [x,\ny] # c\n#72 \"d\"\n2 e#f")
	f.Fuzz(func(t *testing.T, text string) {
		body := new(Raw)
		body.Text = text
		collect := func(rows iter.Seq[[]Value]) (cells []Value) {
			for row := range rows {
				cells = append(cells, row...)
			}
			return cells
		}
		var r Reporter
		anyText := ColumnShape{Key: true, Takes: func(string) bool { return true }}
		shaped := collect(body.TableRows(func(string) (ColumnShape, bool) { return anyText, true }, &r))
		if plain := collect(body.Rows(&r)); r.Err() == nil && !slices.Equal(shaped, plain) {
			t.Errorf("%q gave %q and %q", text, shaped, plain)
		}
	})
}
