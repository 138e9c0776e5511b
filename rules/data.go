package rules

import (
	"fmt"
	"slices"
)

// A data table is one that services and the API change while the node runs. The rows that a policy gives
// it are only what it starts with.

// IsData reports whether the table was declared with `data`.
func (t *Table) IsData() bool { return t.isData }

// DataTables lists those that were.
func (p *Policy) DataTables() (all []*Table) {
	for _, name := range sortedKeys(p.tables) {
		if t := p.tables[name]; t.isData {
			all = append(all, t)
		}
	}
	return all
}

// ColumnNames lists the columns in order. In a data table, the keys are first.
func (t *Table) ColumnNames() []string { return t.columnNames() }

// KeyCount is the number of key columns.
func (t *Table) KeyCount() int { return len(t.keys) }

// Secret returns the column that authenticates a user, or -1.
func (t *Table) Secret() Column {
	return Column(slices.IndexFunc(t.columns, func(col column) bool { return col.secret }))
}

// Parse checks a value for a column.
func (t *Table) Parse(c Column, text string) (Cell, error) {
	cell, err := t.columns[c].parse(text)
	if err != nil {
		err = fmt.Errorf("%s: %w", t.columns[c].name, err)
	}
	return cell, err
}

// Spell writes a service's value as a column takes it.
func (t *Table) Spell(c Column, v Value) string {
	if k := t.columns[c].kind; k == durationKind {
		return k.format(v.Int)
	}
	return v.Text
}

// Default returns what a column holds when it is left out, if it may be.
func (t *Table) Default(c Column) (Cell, bool) {
	if col := &t.columns[c]; col.hasFallback {
		return col.cells[col.fallback], true
	}
	return Cell{}, false
}

func (c *compiler) checkDataColumns(t *Table) {
	for i := range t.columns {
		switch col := &t.columns[i]; {
		case col.secret && (!t.isData || t.Secret() != Column(i) || col.hasFallback):
			c.Report(col.declared, "schema", "only a data table has a secret: one, without a default")
		case !t.isData:
		case col.role != dataRole && (col.role != exactRole || i >= len(t.keys)):
			c.Report(col.declared, "schema", "a data table has only exact keys, and they come first")
		case col.kind == refKind || col.kind == routesKind || col.kind == trunkKind:
			c.Report(col.declared, "schema", "data outlives a policy, so it cannot refer to that policy's rows or trunk groups")
		}
	}
}
