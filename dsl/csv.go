package dsl

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"strings"
)

// headerSearch is how many lines of title may stand above a header.
const headerSearch = 20

// CSVRows yields the header and then each row of a table file. It reuses the slice. The header is
// the line that names most columns, and its separator is the file's; lines above it are a title.
func CSVRows(file *File, isColumn func(name string) bool, r *Reporter) iter.Seq[[]Value] {
	return func(yield func([]Value) bool) {
		skipped, separator := findHeader(file.Text, isColumn)
		starts := file.starts()[max(skipped, 0):]
		reader := newCSVReader(strings.NewReader(file.Text[starts[0]:]), separator)
		at := func(line, column int) Pos { return Pos{file.Name, int(starts[line-1]) + column - 1} }

		if strings.TrimSpace(file.Text) == "" {
			r.Report(Pos{File: file.Name}, "file", "the file is empty, as a failed export leaves it; a table with no rows still has its header")
		}
		var row []Value
		for !r.Full() {
			record, err := reader.Read()
			if fault, ok := errors.AsType[*csv.ParseError](err); ok {
				r.Report(at(fault.StartLine, 1), "syntax", fault.Err.Error())
				continue
			}
			if err != nil {
				return
			}
			row = row[:0]
			for i, cell := range trimRecord(record) {
				row = append(row, Value{Pos: at(reader.FieldPos(i)), Text: cell})
			}
			if len(row) > 0 && !yield(row) {
				return
			}
		}
	}
}

// newCSVReader returns a reader that allows rows of any length.
func newCSVReader(r io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(r)
	reader.Comma = separator
	reader.FieldsPerRecord, reader.ReuseRecord, reader.TrimLeadingSpace = -1, true, separator != '\t'
	return reader
}

// trimRecord strips the blanks around each cell, the apostrophe that marks it as text in a
// spreadsheet, and the empty cells at the row's end. A comment leaves nothing; it needs a blank after
// its mark, so that a spreadsheet's #N/A is never taken for one.
func trimRecord(record []string) []string {
	if len(record) > 0 && (record[0] == "#" || strings.HasPrefix(record[0], "# ")) {
		return nil
	}
	used := 0
	for i, cell := range record {
		if cell = strings.TrimSpace(cell); len(cell) > 1 && cell[0] == '\'' && IsDigits(cell[1:]) {
			cell = cell[1:]
		}
		if record[i] = cell; cell != "" {
			used = i + 1
		}
	}
	return record[:used]
}

// findHeader returns the index of the line that names most columns, or -1, and its separator.
func findHeader(text string, isColumn func(name string) bool) (line int, separator rune) {
	line, separator = -1, ','
	best, index := 0, 0
	for candidate := range strings.Lines(text) {
		for _, mark := range ",;\t|" {
			cells, _ := newCSVReader(strings.NewReader(candidate), mark).Read() // a title need not be CSV
			known := 0
			for _, cell := range trimRecord(cells) {
				if isColumn(cell) {
					known++
				}
			}
			if known > best {
				best, line, separator = known, index, mark
			}
		}
		if index++; index > headerSearch {
			break
		}
	}
	return line, separator
}
