package dsl

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// findNumberLayout reads a file's title and any header.
func findNumberLayout(r *rowReader) (numberLayout, *rowFault) {
	line, d := r.findHeader(numberShapes, cellSeparators)
	if line == 0 {
		first := firstNumberRow(r.window)
		if first == nil {
			return nil, noNumbers(r)
		}
		d = dialect{separator: ' '}
		line = spacedHeader(r.window, first)
		if line == 0 {
			if at := strings.IndexAny(first.text, cellSeparators); at >= 0 {
				d.separator = first.text[at]
			}
			r.dialect = d
			return headlessLayout(r, first)
		}
	}
	r.dialect = d
	if fault := r.readHeader(line, numberShapes); fault != nil {
		return nil, fault
	}
	layout, err := newColumnLayout(r.row.cells)
	if err != nil {
		return nil, r.row.fault("header", "%v", err)
	}
	return layout, nil
}

// spacedHeader returns the line of a header whose names are set apart by blanks, or 0. Above rows with another
// separator, a line such as "TN to LRN map" is a title.
func spacedHeader(w window, first *record) int {
	line, d := w.findHeader(numberShapes, " ")
	for r := range w.lines() {
		if r.line != line {
			continue
		}
		_, known := Shapes(numberShapes).of(d.cut(r))
		if known > 1 && (known == len(r.cells) || !strings.ContainsAny(first.text, ",;|")) {
			return line
		}
	}
	return 0
}

func noNumbers(r *rowReader) *rowFault {
	if strings.IndexByte(r.text, 0) >= 0 {
		return &rowFault{code: "file", message: errNotText.Error()}
	}
	if lineEnd(r.text, 0) > maxRowSize {
		r.row.line = 1
		return r.tooLong()
	}
	return &rowFault{code: "header", message: "the file holds no numbers"}
}

var (
	anyNumber = regexp.MustCompile(`\d{3}\)?[ .-]?\d{3}[ .-]?\d{4}`)
	// firstTwo is the heading of a file without a header.
	firstTwo = heading{{Takes: resemblesNumber, Numeric: true, Key: true}, {Takes: resemblesNumber, Numeric: true}}
)

// firstNumberRow returns the first line that is no title, in a file without a header.
func firstNumberRow(w window) *record {
	for r := range w.lines() {
		if isComment(r.text) {
			continue
		}
		firstWord, _, _ := strings.Cut(strings.TrimSpace(r.text), " ")
		beginsWithNumber := resemblesNumber(firstWord) && len(onlyDigits(firstWord)) >= blockLength
		if beginsWithNumber || len(anyNumber.FindAllString(r.text, 2)) > 1 {
			return r
		}
		for _, mark := range []byte(cellSeparators) {
			if firstTwo.fits(dialect{separator: mark}.cut(r)) {
				return r
			}
		}
		if words := (dialect{separator: ' '}).cut(r); len(words) == len(firstTwo) && holdsNumber(words) && !strings.HasSuffix(firstWord, ":") {
			return r
		}
	}
	return nil
}

// headlessLayout takes the first two columns, unless a line above them names the columns in words that it does not know.
func headlessLayout(r *rowReader, first *record) (numberLayout, *rowFault) {
	if d, isNPAC := npacDialect(first, r.dialect); isNPAC {
		r.dialect = d
		r.heading = append(heading{{Takes: resemblesNumber, Numeric: true}}, firstTwo...)
		r.skipTo(first.line)
		return npacLayout{}, nil
	}
	width := len(r.cut(first))
	for title := range r.lines() {
		if title.line == first.line {
			break
		}
		cells := r.cut(title)
		onlyWords := !slices.ContainsFunc(cells, func(cell Value) bool { return cell.Text != "" && isDigit(cell.Text[0]) })
		mayBeHeader := len(cells) == width || len(cells) > 1 && r.separator != ' '
		if width > 1 && mayBeHeader && onlyWords && !isComment(title.text) {
			return nil, title.fault("header", `%v; if this line is a title, begin it with "# "`, errNoColumns)
		}
	}
	r.heading = firstTwo
	r.skipTo(first.line)
	l := &columnLayout{places: noPlaces()}
	l.places[numberColumn], l.places[lrnColumn] = 0, 1
	return l, nil
}

// columnLayout reads rows by their header, or by their first two columns.
type columnLayout struct {
	header []Value
	// places has each role's column, or -1. The number's is under numberColumn, whatever its name.
	places [numberRoles]int
	// numberRole is that of the number's name.
	numberRole numberRole
	watched    []watchedColumn // by place
	// needsAction says that the action is NPAC's download reason, which is never left out.
	needsAction bool
}

func noPlaces() (places [numberRoles]int) {
	for role := range places {
		places[role] = -1
	}
	return places
}

var errNoColumns = errors.New("the header must name the number and its LRN, as tn and lrn do")

func newColumnLayout(header []Value) (*columnLayout, error) {
	l := &columnLayout{header: slices.Clone(header), places: noPlaces()}
	roles := make([]numberRole, len(header))
	for place, name := range header {
		roles[place] = roleOf(name.Text)
		l.needsAction = l.needsAction || roles[place] == actionColumn && lettersOf(name.Text) == "downloadreason"
		l.watched = append(l.watched, watch(name.Text))
	}
	find := func(role numberRole, what string, names ...numberRole) error {
		for place, named := range roles {
			if !slices.Contains(names, named) {
				continue
			}
			if first := l.places[role]; first >= 0 {
				return fmt.Errorf("%s and %s could both be %s; remove one, or begin its name with _ to have it ignored", l.label(first), l.label(place), what)
			}
			l.places[role] = place
		}
		return nil
	}
	err := cmp.Or(
		find(numberColumn, "the number", numberColumn, blockColumn, firstColumn),
		find(lastColumn, "the end of the range", lastColumn),
		find(lrnColumn, "the LRN", lrnColumn),
		find(actionColumn, "the action", actionColumn),
		find(npaColumn, "the area code", npaColumn, npaNXXColumn),
		find(nxxColumn, "the office code", nxxColumn),
	)
	if err == nil && l.places[numberColumn] < 0 {
		err = find(numberColumn, "the number", fromColumn, lineColumn, thousandsColumn)
	}
	if err != nil {
		return nil, err
	}
	if l.places[numberColumn] < 0 || l.places[lrnColumn] < 0 {
		return nil, errNoColumns
	}
	l.numberRole = roles[l.places[numberColumn]]
	if l.places[lastColumn] < 0 && (l.numberRole == firstColumn || l.numberRole == fromColumn) {
		err = find(lastColumn, "the end of the range", toColumn)
	}
	for _, place := range l.places {
		if place >= 0 {
			l.watched[place].ignored = true
		}
	}
	return l, err
}

func (l *columnLayout) label(place int) string {
	if place < len(l.header) && l.header[place].Text != "" {
		return fmt.Sprintf("column %d (%.40q)", place+1, l.header[place].Text)
	}
	return "column " + strconv.Itoa(place+1)
}

func (l *columnLayout) read(row *record) (p portedRange, err error) {
	if l.header != nil && len(row.cells) > len(l.header) {
		return p, fmt.Errorf("this row has %d cells, and the header names %d columns", len(row.cells), len(l.header))
	}
	if p.first, p.last, err = l.numbers(row); err != nil {
		if _, known := Shapes(numberShapes).of(row.cells); known > 1 {
			return p, row.fault("header", "this is a header, and rows stand above it; a file has one header, on top")
		}
		return p, err
	}
	if err := p.check(); err != nil {
		return p, err
	}
	if !row.ended && l.mayBeCut(row, p) {
		return p, row.cutShort()
	}
	word := row.cell(l.places[actionColumn])
	if word == "" && l.needsAction {
		return p, errors.New("this record has no download reason, as if the download were cut short")
	}
	if word != "" {
		switch actions[strings.ToLower(word)] {
		case unknownAction:
			return p, fmt.Errorf("action: %.40q is not add, modify or delete", word)
		case deleteAction:
			return p, l.checkUnread(row, p)
		}
	}
	if p.lrn, err = portableNumber("lrn", row.cell(l.places[lrnColumn]), false); err != nil {
		return p, err
	}
	return p, l.checkUnread(row, p)
}

// mayBeCut reports whether a row without a line end would mean something else if it went on.
func (l *columnLayout) mayBeCut(row *record, p portedRange) bool {
	last := len(row.cells) - 1
	blockMayBeNumber := len(p.first) == blockLength && l.places[numberColumn] == last && l.numberRole != blockColumn && l.numberRole != thousandsColumn
	return blockMayBeNumber || l.places[actionColumn] > last || l.places[lastColumn] > last
}

// numbers returns the ends of the row's range, which are the same if it has one number.
func (l *columnLayout) numbers(row *record) (first, last string, err error) {
	first, last, isRange := CutRange(row.cell(l.places[numberColumn]))
	if end := row.cell(l.places[lastColumn]); end != "" {
		if isRange {
			return "", "", fmt.Errorf("%s is a range already, so leave %s empty", l.label(l.places[numberColumn]), l.label(l.places[lastColumn]))
		}
		last, isRange = end, true
	}
	if first, err = l.number(row, "number", first); err != nil || !isRange {
		return first, first, err
	}
	last, err = l.number(row, "end of range", last)
	return first, last, err
}

// number reads a whole number or block, or joins its last digits to those in the columns of the NPA and NXX.
func (l *columnLayout) number(row *record, what, text string) (string, error) {
	const officeCode, lineLength = 6, 4
	code := ""
	if l.places[npaColumn] >= 0 && len(text) != nationalLength {
		code = onlyDigits(row.cell(l.places[npaColumn]) + row.cell(l.places[nxxColumn]))
	}
	isBlock := l.numberRole == blockColumn || l.numberRole == thousandsColumn
	isPart := isBlock && len(text) == 1 || !isBlock && len(text) == lineLength
	if isPart && len(code) == officeCode {
		if !l.hasWholeCode(row) {
			return "", fmt.Errorf("%s: the area code and the office code need three digits each", what)
		}
		text = code + text
	}
	number, err := portableNumber(what, text, true)
	switch {
	case err != nil:
		return "", err
	case isBlock && len(number) != blockLength:
		return "", fmt.Errorf("%s: %s names a thousands block, which has seven digits, and %s has ten", what, l.label(l.places[numberColumn]), text)
	case len(number) == blockLength && !strings.HasPrefix(number, code):
		return "", fmt.Errorf("%s: %s could be a thousands block, or a number within %s; write all its digits", what, text, code)
	}
	return number, nil
}

var wholeCode = regexp.MustCompile(`^\d{3}(?:,\d{3}|[- ]?\d{3},)$`)

func (l *columnLayout) hasWholeCode(row *record) bool {
	return wholeCode.MatchString(row.cell(l.places[npaColumn]) + "," + row.cell(l.places[nxxColumn]))
}

// checkUnread refuses a row whose other cells could change what it means.
func (l *columnLayout) checkUnread(row *record, p portedRange) error {
	for place := range row.cells {
		text := row.cells[place].Text
		if text == "" || l.header == nil && place < len(firstTwo) {
			continue
		}
		column, advice := &unnamedColumn, "give the file a header that names its columns"
		if l.header != nil {
			column, advice = &l.watched[place], "rename it, or begin its name with _ to have it ignored"
		}
		switch {
		case column.ignored:
		case p.lrn != "" && column.saysDelete(text):
			return fmt.Errorf("%s says %.40q, which could mean a deletion, and only a column named action deletes; %s", l.label(place), text, advice)
		case column.holdsRival(text, p):
			return fmt.Errorf("%s has a number too, so it could be the number as well as %s, the LRN as well as %s, or the end of a range; %s",
				l.label(place), l.label(l.places[numberColumn]), l.label(l.places[lrnColumn]), advice)
		case column.counts && text != strconv.Itoa(p.size()) && len(p.first) != blockLength:
			return fmt.Errorf("%s says %.40q, and the row names %d; give a range its end in a column named end tn", l.label(place), text, p.size())
		}
	}
	return nil
}
