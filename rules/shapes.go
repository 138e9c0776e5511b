package rules

import (
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// What tells a table's rows from the other lines around them.

// shapeOf describes the column that a header's cell names.
func (l *loader) shapeOf(name string) (dsl.ColumnShape, bool) {
	t, i := l.table, slices.Index(l.names, strings.ToLower(name))
	switch {
	case i < 0:
		return dsl.ColumnShape{}, false
	case t.isParameters && i == 0:
		return dsl.ColumnShape{Key: true, Takes: func(text string) bool { return t.Column(text) >= 0 }}, true
	case t.isParameters:
		return dsl.ColumnShape{Takes: func(string) bool { return true }}, true
	}
	col := &t.columns[i]
	return dsl.ColumnShape{Key: col.role != dataRole, Numeric: col.kind == digitsKind || col.kind == intKind, Takes: col.takes}, true
}

func (t *valueType) takes(text string) bool {
	if t.kind == refKind || t.kind == routesKind { // parse leaves these to a later pass
		firstWord, _, _ := strings.Cut(strings.TrimLeft(text, "[ "), " ")
		return namePattern.MatchString(strings.TrimRight(firstWord, ",]"))
	}
	_, err := t.parse(text)
	return err == nil
}

// isHeader reports whether a row has only the names of columns, as where two files were joined.
func (l *loader) isHeader(cells []dsl.Value) bool {
	named := 0
	for _, cell := range cells {
		switch {
		case cell.Text == "" || cell.Text[0] == '_':
		case cell.Text[0] > '9' && cell.Form == dsl.Bare && slices.ContainsFunc(l.names, cell.Is):
			named++
		default:
			return false
		}
	}
	return named >= min(2, l.width)
}
