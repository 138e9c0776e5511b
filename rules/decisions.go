package rules

import (
	"fmt"

	"github.com/cordboard/cordboard/dsl"
)

// A decision table has match columns in place of keys. Its rows are tried in order, the carrier's ahead
// of the standard ones, and a cell that is left out matches anything.

const maxDecisionRows = 10_000

func (t *Table) decides() bool { return len(t.keys) > 0 && t.lastKey().role == matchRole }

func (t *Table) firstMatch(values []string) (Row, bool) {
	for i := range t.Len() {
		if row := t.Row(i); row.covers(func(k int) string { return values[k] }) {
			return row, true
		}
	}
	return Row{}, false
}

func (r Row) covers(value func(key int) string) bool {
	for k, col := range r.table.keys {
		if cell := r.Cell(col).Text; cell != "" && cell != value(k) {
			return false
		}
	}
	return true
}

func (l *loader) admitDecision(at dsl.Pos) bool {
	switch t := l.table; {
	case l.standard:
	case t.ownRows == maxDecisionRows:
		l.Report(at, "limit", fmt.Sprintf("a decision table has at most %d rows", maxDecisionRows))
		return false
	case t.ownRows > 0 && t.segments[0].declared.File != l.declared.File:
		l.Report(at, "order", fmt.Sprintf("the rows of %s are tried in order, so they must be in one file; the others are at %s", t.Name, l.Where(t.segments[0].declared)))
		return false
	}
	return true
}

// findShadowedDecisions files the rows in a tree, with a column at each level, and looks for each among
// those before it. A row is covered by the branch of its own value, and by that of none.
func (l *linter) findShadowedDecisions(t *Table) {
	root := &decisionBranch{}
	for i := range t.ownRows {
		row := t.Row(i)
		values := row.matchValues()
		if first := root.firstOver(values, i); first < i {
			l.warnRow("shadowed-row", row, "never decides: the row at "+l.findings.Where(t.Row(first).Pos())+" takes all its cases first")
		} else {
			root.add(values, i)
		}
	}
}

type decisionBranch struct {
	next map[string]*decisionBranch
	row  int // the first that lies this way
}

func (b *decisionBranch) add(values []string, row int) {
	for _, value := range values {
		if b.next == nil {
			b.next = map[string]*decisionBranch{}
		}
		if b.next[value] == nil {
			b.next[value] = &decisionBranch{row: row}
		}
		b = b.next[value]
	}
}

// firstOver returns the first row that covers some values, or limit if none before that does.
func (b *decisionBranch) firstOver(values []string, limit int) int {
	switch {
	case b == nil || b.row >= limit:
		return limit
	case len(values) == 0:
		return b.row
	case values[0] != "":
		limit = b.next[values[0]].firstOver(values[1:], limit)
	}
	return b.next[""].firstOver(values[1:], limit)
}

func (r Row) matchValues() []string {
	values := make([]string, len(r.table.keys))
	for k, col := range r.table.keys {
		values[k] = r.Cell(col).Text
	}
	return values
}
