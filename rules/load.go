package rules

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules/internal/keyindex"
)

var parameterHeader = []string{"parmname", "parmval"}

func (c *compiler) loadTables() {
	for _, t := range c.policy.tables {
		if t.isParameters {
			t.segments, t.offsets, t.shapeOf = []segment{{file: t.declared.File}}, []uint32{uint32(t.declared.Offset)}, []int32{0}
			for i := range t.columns {
				t.shapes = append(t.shapes, t.columns[i].fallback)
			}
		}
	}
	rowsFromRanges := 0
	// The carrier's rows go first, so that a standard row with the same key gives way.
	for _, standard := range []bool{false, true} {
		for _, d := range c.tables {
			if c.isStandard(d.Name.Pos) == standard {
				c.loadTable(d, &rowsFromRanges)
			}
		}
	}
	c.loadTrunkOptions()
	for _, name := range sortedKeys(c.policy.tables) {
		c.seal(c.policy.tables[name])
	}
}

func (c *compiler) loadTable(d *dsl.Table, rowsFromRanges *int) {
	t := c.table(d.Name.Value)
	if t == nil || t.unsound {
		return
	}
	if t.Name == trunkOptions {
		c.Report(d.Name.Pos, "misplaced", "the columns of TRKOPTS are settings: write them in the trunk's own block")
		return
	}
	l := loader{compiler: c, table: t, names: t.columnNames(), standard: c.isStandard(d.Name.Pos), declared: d.Name.Pos, rowsFromRanges: rowsFromRanges}
	if t.isParameters {
		l.names = parameterHeader
	}
	defer c.judgeOfficeCodes(d.Name.Pos)
	c.OnDoubt = func(at dsl.Pos, message string) {
		c.policy.doubts = append(c.policy.doubts, doubt{"ambiguous-row", message, []dsl.Pos{at, d.Name.Pos}})
	}
	defer func() { c.OnDoubt = nil }()
	for cells := range l.rows(d.Rows) {
		switch {
		case l.sources == nil:
			if !l.readHeader(cells) {
				c.incomplete = true
				return
			}
		case l.isHeader(cells):
			c.Report(cells[0].Pos, "header", "this is a second header; rows with other columns need a table declaration of their own")
			c.incomplete = true
			return
		case len(cells) > l.width:
			c.Report(cells[l.width].Pos, "row", fmt.Sprintf("this row has %d cells, and the header names %d columns", len(cells), l.width))
		case t.isParameters:
			l.setParameter(cells)
		default:
			l.addRow(cells)
		}
	}
}

// loader reads one `table` declaration.
type loader struct {
	*compiler
	table    *Table
	standard bool
	declared dsl.Pos
	names    []string // that a header may use
	sources  []int    // for each name, its place in the header or -1
	width    int
	lines    int // in the declaration's text
	added    int

	rowsFromRanges *int // in the whole policy

	texts    []string // of the row in hand, by column
	codes    []uint32
	keys     []string
	spelling []byte
	keyRange digitRange // if the last key is written as one
}

func (l *loader) rows(d dsl.Rows) iter.Seq[[]dsl.Value] {
	if d.Body != nil {
		l.lines = strings.Count(d.Body.Text, "\n")
		return d.Body.TableRows(l.shapeOf, &l.Reporter)
	}
	file := l.open(path.Clean(strings.ReplaceAll(d.From.Text, `\`, "/")), d.From.Pos)
	if file == nil {
		l.incomplete = true
		return slices.Values([][]dsl.Value{})
	}
	l.lines = strings.Count(file.Text, "\n")
	return l.doubtingShortEnd(file, dsl.TableRows(file, l.shapeOf, &l.Reporter))
}

// doubtingShortEnd warns of a last row that has no line end, and fewer cells than any before it.
func (l *loader) doubtingShortEnd(file *dsl.File, rows iter.Seq[[]dsl.Value]) iter.Seq[[]dsl.Value] {
	return func(yield func([]dsl.Value) bool) {
		var last dsl.Pos
		count, narrowest, lastIsNarrowest := 0, 0, false
		for cells := range rows {
			count++
			const firstRow = 2 // after the header
			last, lastIsNarrowest = cells[0].Pos, count > firstRow && len(cells) < narrowest
			if count == firstRow || lastIsNarrowest {
				narrowest = len(cells)
			}
			if !yield(cells) {
				return
			}
		}
		if lastIsNarrowest && !strings.ContainsAny(file.Text[last.Offset:], "\r\n") {
			const message = "the file ends within this row, as if it were cut short; fetch it again, or end the line if the row is whole"
			l.policy.doubts = append(l.policy.doubts, doubt{"cut-short", message, []dsl.Pos{last, l.declared}})
		}
	}
}

func (l *loader) readHeader(header []dsl.Value) bool {
	t, faults := l.table, l.Count()
	if !slices.ContainsFunc(header, func(name dsl.Value) bool { return dsl.Nearest(name.Text, l.names) != "" }) {
		l.Report(header[0].Pos, "header", fmt.Sprintf("the first line must name the columns; %s has %s", t.Name, strings.Join(l.names, ", ")))
		return false
	}
	l.sources, l.width = slices.Repeat([]int{-1}, len(l.names)), len(header)
	for place, name := range header {
		switch i := slices.Index(l.names, name.Lower()); {
		case name.Text == "" || i < 0 && name.Text[0] == '_': // a blank column, or one of notes
		case i < 0 && dsl.Nearest(name.Text, l.names) == "":
			l.Report(name.Pos, "unknown-name", fmt.Sprintf("unknown %s column %q; use %s, or begin its name with _ to have it ignored", t.Name, name.Text, strings.Join(l.names, ", ")))
		case i < 0:
			l.Unknown(name, t.Name+" column", l.names)
		case l.sources[i] >= 0:
			l.duplicate(name, "column", name.Pos)
		default:
			l.sources[i] = place
		}
	}
	for i, name := range l.names {
		if l.sources[i] < 0 && l.Count() == faults && (t.isParameters || !t.columns[i].hasFallback && t.columns[i].role != toRole) {
			l.Report(header[0].Pos, "header", fmt.Sprintf("%s needs the column %s, which has no default", t.Name, name))
		}
	}
	l.texts, l.codes = make([]string, len(l.names)), make([]uint32, len(l.names))
	if !t.isParameters {
		t.segments = append(t.segments, segment{header[0].Pos.File, t.Len(), l.declared})
	}
	return l.Count() == faults
}

// given returns the row's cell under a name, unless it is left out, empty or $.
func (l *loader) given(cells []dsl.Value, name int) (dsl.Value, bool) {
	place := l.sources[name]
	if place < 0 || place >= len(cells) {
		return cells[0], false
	}
	cell := cells[place]
	return cell, cell.Form == dsl.Quoted || cell.Text != "" && cell.Text != "$"
}

func (l *loader) setParameter(cells []dsl.Value) {
	t := l.table
	name, named := l.given(cells, 0)
	value, valued := l.given(cells, 1)
	i := t.Column(name.Text)
	switch {
	case !named || !valued:
		l.Report(cells[0].Pos, "row", "a parameter's row has its name and its value")
	case i < 0:
		l.Unknown(name, t.Name+" parameter", strings.Fields(strings.ToUpper(strings.Join(t.columnNames(), " "))))
	case t.shapes[i] != t.columns[i].fallback && name.Pos.File != variationFile:
		l.duplicate(name, "parameter", t.columns[i].places[t.shapes[i]])
	default:
		col := &t.columns[i]
		if cell, ok := l.value(value, &col.valueType, name.Upper()); ok {
			t.shapes[i] = col.store(cell, value.Pos)
			t.ownRows++
		}
	}
}

func (l *loader) addRow(cells []dsl.Value) {
	t, sound := l.table, true
	l.keyRange = digitRange{}
	for i := range t.columns {
		sound = l.readCell(cells, i) && sound
	}
	if !sound {
		l.incomplete = true
		return
	}
	shape := l.shape()
	if l.keyRange.first == "" || t.lastKey().role == fromRole {
		l.enterRow(cells[0].Pos, shape)
		return
	}
	for member := range l.keyRange.members() {
		l.texts[t.keys[len(t.keys)-1]] = member
		if !l.enterRow(cells[0].Pos, shape) {
			return
		}
	}
}

// enterRow adds the row in hand to the table, unless its keys are taken.
func (l *loader) enterRow(at dsl.Pos, shape int32) bool {
	t := l.table
	if !l.index(at, shape) {
		return false
	}
	for i := range t.columns {
		col := &t.columns[i]
		if t.isPacked(Column(i)) {
			col.packed = append(col.packed, keyindex.Pack(l.texts[i]))
		}
	}
	t.offsets, t.shapeOf = append(t.offsets, uint32(at.Offset)), append(t.shapeOf, shape)
	if !l.standard {
		t.ownRows++
	}
	// A table that has shown itself large is sized once, and not copied again and again.
	const large = 4096
	l.added++
	if l.added == large && l.lines > large {
		t.reserve(min(l.lines-large, mostReserved))
	}
	return true
}

// mostReserved rows bounds what a file of blank lines can claim.
const mostReserved = 4 << 20

func (t *Table) reserve(rows int) {
	t.offsets, t.shapeOf = withRoom(t.offsets, rows), withRoom(t.shapeOf, rows)
	for i := range t.columns {
		if col := &t.columns[i]; col.packed != nil {
			col.packed = withRoom(col.packed, rows)
		}
	}
	if t.only != nil {
		t.only.Reserve(rows)
	}
}

// withRoom is slices.Grow through make, which clears a large block in steps that can be preempted.
func withRoom[T any](s []T, more int) []T {
	if cap(s)-len(s) >= more {
		return s
	}
	return append(make([]T, 0, len(s)+max(more, len(s)/4)), s...)
}

// shape returns where the codes of the row in hand begin, and stores them if they are new.
func (l *loader) shape() int32 {
	t := l.table
	l.spelling = l.spelling[:0]
	for _, code := range l.codes {
		l.spelling = binary.AppendUvarint(l.spelling, uint64(code))
	}
	shape, known := t.shaped[string(l.spelling)]
	if !known {
		if t.shaped == nil {
			t.shaped = map[string]int32{}
		}
		shape, t.shapes = int32(len(t.shapes)), append(t.shapes, l.codes...)
		t.shaped[string(l.spelling)] = shape
	}
	return shape
}

func (l *loader) readCell(cells []dsl.Value, i int) (sound bool) {
	col := &l.table.columns[i]
	switch value, given := l.given(cells, i); {
	case !given && col.role == toRole:
		l.texts[i] = cmp.Or(l.keyRange.last, l.texts[i-1])
		return true
	case !given && col.hasFallback:
		l.codes[i], l.texts[i] = col.fallback, ""
		return true
	case !given:
		l.Report(value.Pos, "row", fmt.Sprintf("this row gives no %s, which has no default", col.name))
		return false
	case l.table.isPacked(Column(i)):
		if isRange, sound := l.readKeyRange(cells, i, value); isRange {
			return sound
		}
		if digits, isEnd := l.readRangeEnd(cells, i, value); isEnd {
			l.texts[i] = digits
			return true
		}
		cell, ok := l.value(value, &col.valueType, col.name)
		l.texts[i] = cell.Text
		return ok
	default:
		l.codes[i], sound = l.cell(col, value)
		if !sound {
			return false
		}
		cell := &col.cells[l.codes[i]]
		if col.kind == refKind && col.role != dataRole {
			cell.Text = l.policy.filedAs(col, cell.Text)
		}
		l.texts[i] = cell.Text
		return true
	}
}

// cell returns the code of a value in a column, and checks the value when it is new.
func (c *compiler) cell(col *column, v dsl.Value) (uint32, bool) {
	if code, known := col.spelt[v.Text]; known {
		return code, true
	}
	cell, ok := c.value(v, &col.valueType, col.name)
	if !ok {
		return 0, false
	}
	if col.spelt == nil {
		col.spelt = map[string]uint32{}
	}
	code := col.store(cell, v.Pos)
	col.spelt[v.Text] = code
	return code, true
}

func (col *column) store(cell Cell, at dsl.Pos) uint32 {
	col.cells, col.places = append(col.cells, cell), append(col.places, at)
	return uint32(len(col.cells) - 1)
}
