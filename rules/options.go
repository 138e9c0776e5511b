package rules

import (
	"iter"

	"github.com/cordboard/cordboard/dsl"
)

// trunkOptions is the table whose columns are further settings of a trunk block. A feature adds a setting
// by adding a column.
const trunkOptions = "TRKOPTS"

// trunkOptions returns a trunk block's row.
func (s *settings) trunkOptions() []dsl.Value {
	row := []dsl.Value{s.owner}
	for _, name := range s.policy.Table(trunkOptions).columnNames()[1:] {
		value, _ := s.one(name)
		row = append(row, value)
	}
	return row
}

func (c *compiler) loadTrunkOptions() {
	t := c.policy.Table(trunkOptions)
	l := loader{compiler: c, table: t, standard: true, texts: make([]string, len(t.columns)), codes: make([]uint32, len(t.columns))}
	for i := range t.columns {
		l.sources = append(l.sources, i)
	}
	for _, row := range c.options {
		t.segments = append(t.segments, segment{row[0].Pos.File, t.Len(), row[0].Pos})
		l.addRow(row)
	}
}

// Options returns a trunk group's row of TRKOPTS. A route set has none.
func (p *Policy) Options(trunk string) Row {
	row, _ := p.tables[trunkOptions].Find(trunk)
	return row
}

// Enabled reports whether a software option is ON.
func (p *Policy) Enabled(option string) bool {
	row, listed := p.tables["SOC"].Find(option)
	if !listed && option == "OSEA0010" {
		return p.Enabled("OSEA0103")
	}
	return !listed || row.Get("state").Text == "ON"
}

// Rows yields the table's rows, the carrier's first.
func (t *Table) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for i := 0; i < t.Len() && yield(t.Row(i)); i++ {
		}
	}
}

// Get is Cell by the column's name, which is in lower case. In the zero Row, every cell is empty.
func (r Row) Get(column string) *Cell {
	for i := 0; r.table != nil && i < len(r.table.columns); i++ {
		if r.table.columns[i].name == column {
			return r.Cell(Column(i))
		}
	}
	if r.table != nil {
		panic(r.table.Name + " has no column " + column)
	}
	return &emptyCell
}

var emptyCell Cell
