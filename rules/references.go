package rules

import (
	"fmt"

	"github.com/cordboard/cordboard/dsl"
)

// resolveReferences follows every name that a cell holds.
func (c *compiler) resolveReferences() {
	var lists []*RouteList
	for _, name := range sortedKeys(c.policy.tables) {
		t := c.policy.tables[name]
		for i := range t.columns {
			lists = append(lists, c.resolveColumn(&t.columns[i])...)
		}
	}
	for _, list := range lists {
		c.flatten(list, 0)
	}
}

func (c *compiler) resolveColumn(col *column) (lists []*RouteList) {
	var target *Table
	if col.kind == refKind {
		target = c.table(col.target)
		if target == nil {
			return nil
		}
	}
	for i := range col.cells {
		cell := &col.cells[i]
		written := (dsl.Value{Pos: col.places[i], Text: cell.Text})
		switch {
		case cell.Text == "" || c.Full():
		case col.kind == trunkKind:
			c.trunk(written)
		case col.kind == refKind:
			if row, found := c.row(target, written); found {
				key := row.Cell(target.keys[0])
				cell.Text, cell.Int, cell.Target = key.Text, key.Int, row
			}
		case col.kind == routesKind:
			cell.Routes = c.parseRoutes(written.Pos, written.Items())
			cell.Text = cell.Routes.text
			lists = append(lists, cell.Routes)
		}
	}
	return lists
}

// row finds the row that a reference names.
func (c *compiler) row(t *Table, key dsl.Value) (Row, bool) {
	if t.unsound {
		return Row{}, false
	}
	if len(t.keys) != 1 || t.lastKey().role != exactRole {
		c.Report(key.Pos, "reference", fmt.Sprintf("a row of %s cannot be named: the table would need a single exact key", t.Name))
		return Row{}, false
	}
	cell, ok := c.value(key, c.policy.spellingOf(t.lastKey()), t.Name)
	if !ok {
		return Row{}, false
	}
	row, found := t.Find(cell.Text)
	if found {
		return row, true
	}
	if c.incomplete && t.lastKey().kind != nameKind || !c.explains() {
		return Row{}, false
	}
	const searched = 10_000
	var keys []string
	for i := range min(t.Len(), searched) {
		keys = append(keys, t.Row(i).Key())
	}
	if nearest := dsl.Nearest(key.Text, keys); !c.incomplete || nearest != "" {
		c.Suggest(key.Pos, "reference", fmt.Sprintf("%s has no row %s", t.Name, key.Text), nearest)
	}
	return Row{}, false
}
