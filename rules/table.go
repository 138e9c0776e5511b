package rules

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules/internal/keyindex"
)

// Table is a schema with its rows. A parameter table has one row, and a column for each parameter.
type Table struct {
	Name string

	declared     dsl.Pos
	isParameters bool
	isData       bool
	unsound      bool // the schema has errors, so its rows cannot be judged
	columns      []column
	keys         []Column
	listing      listing

	segments []segment
	offsets  []uint32 // of each row in its file
	// Rows that differ only in their packed keys share a shape: a code for each column.
	shapeOf []int32 // by row
	shapes  []uint32
	shaped  map[string]int32 // each shape by its codes, while the table loads
	ownRows int              // how many rows the carrier wrote; they precede the standard ones

	// A last key of digits has an index for each value of the keys before it. Any other table is
	// indexed by the text of all its keys.
	byDigits bool
	digits   map[string]*keyindex.Digits
	only     *keyindex.Digits // digits[""], without the map's cost
	texts    map[string]keyindex.Value
}

// segment is a run of rows from one file.
type segment struct {
	file     string
	firstRow int
	declared dsl.Pos
}

// column stores each distinct value once, which keeps a million rows small and checks each once.
type column struct {
	name     string
	declared dsl.Pos
	role     role
	secret   bool
	valueType
	hasFallback bool
	fallback    uint32

	packed []keyindex.Key    // by row, for the digit index's own columns
	cells  []Cell            // by code, for any other
	places []dsl.Pos         // where each cell was first written
	spelt  map[string]uint32 // the code of each spelling while the table loads, and then see fileSpellings

	firstWith map[string]Row // each text's first row, in a column whose values must differ
}

// Column is a column's position in its schema.
type Column int

// Column returns the column of that name, or -1.
func (t *Table) Column(name string) Column {
	for i := range t.columns {
		if strings.EqualFold(t.columns[i].name, name) {
			return Column(i)
		}
	}
	return -1
}

func (t *Table) columnNames() []string {
	names := make([]string, len(t.columns))
	for i := range t.columns {
		names[i] = t.columns[i].name
	}
	return names
}

func (t *Table) lastKey() *column { return &t.columns[t.keys[len(t.keys)-1]] }

// isPacked reports whether a column belongs to the digit index.
func (t *Table) isPacked(col Column) bool {
	return t.byDigits && (col == t.keys[len(t.keys)-1] || t.columns[col].role == toRole)
}

// Len is the number of rows.
func (t *Table) Len() int { return len(t.offsets) }

// Row returns a row by its position.
func (t *Table) Row(i int) Row { return Row{t, int32(i), t.shapeOf[i]} }

func (t *Table) indexedIf(found bool, v keyindex.Value) (Row, bool) {
	if !found {
		return Row{}, false
	}
	return t.indexed(v), true
}

func (t *Table) indexed(v keyindex.Value) Row { return Row{t, v[0], v[1]} }

// Find returns the row with the keys, which are given in canonical spelling. Under a prefix or range
// key, the row that matches most digits wins, and in a decision table the first that matches.
func (t *Table) Find(keys ...string) (Row, bool) {
	if t.decides() {
		return t.firstMatch(keys)
	}
	var buffer [128]byte
	if !t.byDigits {
		row, found := t.texts[string(joinKeys(buffer[:0], keys))]
		return t.indexedIf(found, row)
	}
	index, number := t.only, keys[len(keys)-1]
	if len(keys) > 1 {
		index = t.digits[string(joinKeys(buffer[:0], keys[:len(keys)-1]))]
	}
	if index == nil {
		return Row{}, false
	}
	row, length, found := index.Longest(number)
	return t.indexedIf(found && (length == len(number) || t.lastKey().role != exactRole), row)
}

func joinKeys(dst []byte, keys []string) []byte {
	for _, key := range keys {
		dst = append(append(dst, key...), 0)
	}
	return dst
}

// Row is one row of a table. The zero Row is no row.
type Row struct {
	table *Table
	index int32
	shape int32 // where its codes begin
}

// Table returns the row's table, or nil for the zero Row.
func (r Row) Table() *Table { return r.table }

// Cell returns the row's value in a column. The caller must not change it.
func (r Row) Cell(c Column) *Cell {
	col := &r.table.columns[c]
	if col.packed != nil {
		return &Cell{Text: col.packed[r.index].String()}
	}
	return &col.cells[r.table.shapes[int(r.shape)+int(c)]]
}

// Pos is where the row was written.
func (r Row) Pos() dsl.Pos {
	return dsl.Pos{File: r.segment().file, Offset: int(r.table.offsets[r.index])}
}

func (r Row) segment() *segment {
	segments := r.table.segments
	next := sort.Search(len(segments), func(i int) bool { return segments[i].firstRow > int(r.index) })
	return &segments[next-1]
}

// Key spells the row's keys.
func (r Row) Key() string {
	var parts []string
	for _, key := range r.table.keys {
		text := cmp.Or(r.Cell(key).Text, "$")
		if r.table.columns[key].role == fromRole && r.Cell(key+1).Text != text {
			text += ".." + r.Cell(key+1).Text
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, " ")
}

// String spells the row's keys, and then its other values after their columns' names.
func (r Row) String() string {
	parts := []string{r.Key()}
	for i := range r.table.columns {
		if col := &r.table.columns[i]; col.role == dataRole && !col.secret && r.Cell(Column(i)).Text != "" {
			parts = append(parts, col.name+" "+r.Cell(Column(i)).Text)
		}
	}
	return strings.Join(parts, "  ")
}

// routes returns the row's first route list, if its table has one.
func (r Row) routes() *RouteList {
	if i := r.table.routesColumn(); i >= 0 {
		return r.Cell(i).Routes
	}
	return nil
}

func (t *Table) routesColumn() Column {
	return Column(slices.IndexFunc(t.columns, func(col column) bool { return col.kind == routesKind }))
}
