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

func (l *linter) findShadowedDecisions(t *Table) {
	for i := range t.ownRows {
		row := t.Row(i)
		if first, _ := t.firstMatch(row.matchValues()); first != row {
			l.warnRow("shadowed-row", row, "never decides: the row at "+l.findings.Where(first.Pos())+" takes all its cases first")
		}
	}
}

func (r Row) matchValues() []string {
	values := make([]string, len(r.table.keys))
	for k, col := range r.table.keys {
		values[k] = r.Cell(col).Text
	}
	return values
}
