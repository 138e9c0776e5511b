package dsl

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// PortedNumber is one row of a file of ported numbers.
type PortedNumber struct {
	// Number has ten digits, or seven for a thousands block.
	Number string
	// LRN is empty if the row removes the number.
	LRN string
}

// numberColumns gives the names that files have for each column, without blanks or punctuation.
var numberColumns = [...][]string{
	{"tn", "dn", "number", "telephonenumber", "phonenumber", "phone", "telephone", "portednumber", "portedtn", "did", "mdn", "npanxxx", "block"},
	{"lrn", "rn", "routingnumber", "locationroutingnumber", "newlrn"},
	{"action", "operation", "downloadreason"},
}

const (
	numberColumn = iota
	lrnColumn
	actionColumn
)

func numberColumnOf(name string) int {
	name = strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
	return slices.IndexFunc(numberColumns[:], func(names []string) bool { return slices.Contains(names, name) })
}

// numberLayout is where a file keeps what.
type numberLayout struct {
	skipped   int // lines, with any header
	separator rune
	places    [3]int
	width     int // of the header, or 0
	npac      bool
}

var (
	// holdsNumber tells a row from a title, in which digits are a date at most.
	holdsNumber = regexp.MustCompile(`\d{3}\)?[ .-]?\d{3}[ .-]?\d{4}|\d{7}|\dE\+`)
	npacRow     = regexp.MustCompile(`^\d*\|\d{7,10}\|\d*\|\w*\|`)
)

func findNumberLayout(head string) (numberLayout, error) {
	l := numberLayout{places: [3]int{-1, -1, -1}}
	header, separator := findHeader(head, func(name string) bool { return numberColumnOf(name) >= 0 })
	for line := range strings.Lines(head) {
		if l.skipped == header {
			names, _ := newCSVReader(strings.NewReader(line), separator).Read() // findHeader has read it
			for place, name := range slices.Backward(trimRecord(names)) {
				if l.width = max(l.width, place+1); numberColumnOf(name) >= 0 {
					l.places[numberColumnOf(name)] = place
				}
			}
			if l.skipped, l.separator = header+1, separator; l.places[numberColumn] < 0 || l.places[lrnColumn] < 0 {
				return l, errors.New("the header must name the number and its LRN, as tn and lrn do")
			}
			return l, nil
		}
		if header < 0 && holdsNumber.MatchString(line) && strings.ContainsAny(line, ",;\t| ") && !strings.HasPrefix(line, "# ") && !isTitle(line) {
			l.separator, l.places, l.npac = ' ', [3]int{0, 1, -1}, npacRow.MatchString(line)
			if at := strings.IndexAny(line, ",;\t|"); at >= 0 {
				l.separator = rune(line[at])
			}
			return l, nil
		}
		l.skipped++
	}
	return l, errors.New("the file holds no numbers")
}

// isTitle reports whether a line begins with words and has one number at most.
func isTitle(line string) bool {
	return len(holdsNumber.FindAllString(line, 2)) < 2 && strings.IndexFunc(line, unicode.IsLetter) >= 0 && len(strings.Fields(line)) > 2
}

// maxNumberLine keeps a file without line ends, or with a stray quote, from filling the memory.
const maxNumberLine = 64 << 10

// ReadNumbers streams a CSV or NPAC bulk file of ported numbers to add. After a bad row it only looks
// for more of them, and the error is a Diagnostics.
func ReadNumbers(name string, r io.Reader, add func(PortedNumber) error) error {
	source := bufio.NewReaderSize(newTextReader(r), maxNumberLine)
	head, err := source.Peek(maxNumberLine)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	layout, err := findNumberLayout(string(head))
	if err != nil {
		return Diagnostics{{Location: Location{File: name}, Code: "header", Message: err.Error()}}
	}
	var faults Diagnostics
	var cells []string
	for number := 1; len(faults) < MaxDiagnostics; number++ {
		octets, readErr := source.ReadSlice('\n')
		if errors.Is(readErr, bufio.ErrBufferFull) {
			return append(faults, Diagnostic{Location: Location{name, number, 1}, Code: "limit", Message: "this line is longer than 64 KiB"})
		}
		if readErr != nil && !errors.Is(readErr, io.EOF) {
			return readErr
		}
		line := strings.TrimSuffix(string(octets), "\n")
		if cells, err = splitCells(cells[:0], line, layout.separator); number > layout.skipped && (err != nil || len(cells) > 0) {
			row, rowErr := layout.read(cells)
			if err = cmp.Or(err, rowErr); err != nil {
				faults = append(faults, Diagnostic{Location: Location{name, number, 1}, Code: "row", Message: err.Error(), Source: line[:min(len(line), 200)]})
			} else if len(faults) == 0 {
				if err := add(row); err != nil {
					return err
				}
			}
		}
		if readErr != nil {
			break
		}
	}
	if len(faults) > 0 {
		return faults
	}
	return nil
}

// splitCells leaves to encoding/csv only the lines that have quotes, since it is several times slower.
func splitCells(cells []string, line string, separator rune) ([]string, error) {
	switch {
	case strings.Contains(line, `"`):
		quoted, err := newCSVReader(strings.NewReader(line), separator).Read()
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return cells, fault.Err
		}
		cells = append(cells, quoted...)
	case separator == ' ':
		cells = slices.AppendSeq(cells, strings.FieldsSeq(line))
	default:
		cells = slices.AppendSeq(cells, strings.SplitSeq(line, string(separator)))
	}
	return trimRecord(cells), nil
}

func (l *numberLayout) read(cells []string) (row PortedNumber, err error) {
	const numberReason, blockReason, blockReasonAfterWSMSC, blockDigits = 17, 13, 15, 7
	cell := func(place int) string {
		if place < 0 || place >= len(cells) {
			return ""
		}
		return cells[place]
	}
	number, lrn, action := cell(l.places[numberColumn]), cell(l.places[lrnColumn]), cell(l.places[actionColumn])
	switch {
	case l.width > 0 && len(cells) > l.width:
		return row, fmt.Errorf("this row has %d cells, and the header names %d columns", len(cells), l.width)
	case l.npac && len(cell(1)) == blockDigits:
		number, lrn, action = cell(1), cell(2), cmp.Or(cell(blockReasonAfterWSMSC), cell(blockReason))
	case l.npac:
		number, lrn, action = cell(1), cell(2), cell(numberReason)
	}
	if row.Number, err = NationalNumber(number, true); err != nil {
		return row, fmt.Errorf("number: %w", err)
	}
	switch strings.ToLower(action) {
	case "1", "d", "del", "delete", "remove":
		return row, nil
	case "", "0", "2", "3", "a", "add", "new", "m", "modify", "modified", "u", "update":
	default:
		return row, fmt.Errorf("action: %q is not add, modify or delete", action)
	}
	if row.LRN, err = NationalNumber(lrn, false); err != nil {
		return row, fmt.Errorf("lrn: %w", err)
	}
	if row.LRN[0] < '2' {
		return row, fmt.Errorf("lrn: no area code begins with %c", row.LRN[0])
	}
	return row, nil
}
