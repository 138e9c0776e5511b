package rules

import (
	"fmt"
	"strings"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules/internal/keyindex"
)

// index enters the row in hand under its keys, unless they are taken.
func (l *loader) index(at dsl.Pos, shape int32) bool {
	t := l.table
	if t.decides() {
		return l.admitDecision(at)
	}
	l.keys = l.keys[:0]
	for _, key := range t.keys {
		l.keys = append(l.keys, l.texts[key])
	}
	last := len(l.keys) - 1
	from, to := l.keys[last], l.keys[last]
	if t.lastKey().role == fromRole {
		to = l.texts[t.keys[last]+1]
	}
	if err := (digitRange{from, to}).checkOrder(); err != nil {
		l.Report(at, "row", err.Error())
		return false
	}
	clash, clashed := t.enter(l.keys, to, shape)
	if clashed && !l.standard {
		l.duplicate(dsl.Value{Pos: at, Text: strings.Join(l.keys, " ")}, t.Name+" key", t.indexed(clash).Pos())
	}
	return !clashed
}

// filedAs spells a key as its table's index has it. A ref is spelt as the key that it names is, however it was
// written. What can be no key stays as it is.
func (p *Policy) filedAs(col *column, key string) string {
	cell, err := p.spellingOf(col).parse(key)
	if err != nil {
		return key
	}
	return cell.Text
}

// enter indexes the next row, or returns the one that has its keys. A range ends at to.
func (t *Table) enter(keys []string, to string, shape int32) (clash keyindex.Value, clashed bool) {
	row, last := keyindex.Value{int32(t.Len()), shape}, len(keys)-1
	if t.texts == nil {
		t.texts, t.digits = map[string]keyindex.Value{}, map[string]*keyindex.Digits{}
	}
	if !t.byDigits {
		key := string(joinKeys(nil, keys))
		clash, clashed = t.texts[key]
		if !clashed {
			t.texts[key] = row
		}
		return clash, clashed
	}
	partition := string(joinKeys(nil, keys[:last]))
	if t.digits[partition] == nil {
		t.digits[partition] = &keyindex.Digits{}
		t.only = t.digits[""]
	}
	return t.digits[partition].Add(keys[last], to, row)
}

func (c *compiler) seal(t *Table) {
	t.shaped = nil
	for i := range t.columns {
		t.columns[i].compact()
	}
	for _, partition := range sortedKeys(t.digits) {
		t.digits[partition].Seal(func(a, b keyindex.Value) {
			if c.Full() {
				return
			}
			first, second := t.Row(int(min(a[0], b[0]))), t.Row(int(max(a[0], b[0])))
			c.Report(second.Pos(), "overlapping-range", fmt.Sprintf("%s %s overlaps %s at %s; split one, or give the exception more digits",
				t.Name, second.Key(), first.Key(), c.Where(first.Pos())))
		})
	}
}

// compact puts the column's texts side by side, where they were strewn over the lines that held them.
func (col *column) compact() {
	var joined strings.Builder
	for i := range col.cells {
		joined.WriteString(col.cells[i].Text)
	}
	rest := joined.String()
	for i := range col.cells {
		size := len(col.cells[i].Text)
		col.cells[i].Text, rest = rest[:size], rest[size:]
	}
	col.spelt = nil
}
