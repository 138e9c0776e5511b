package dsl

import (
	"fmt"
	"iter"
)

// maxCells is the most cells that one row may have.
const maxCells = 256

// Rows yields the header and then each row of an inline table. It reuses the slice.
func (body *Raw) Rows(r *Reporter) iter.Seq[[]Value] {
	return func(yield func([]Value) bool) {
		var row []Value
		c := cursor{text: body.Text}
		for c.skipSpace(); !c.done() && !r.Full(); c.skipSpace() {
			var sound bool
			if row, sound = readRow(&c, body.Pos, row[:0], r); !sound {
				c.skipLine()
			} else if !yield(row) {
				return
			}
		}
	}
}

func readRow(c *cursor, origin Pos, row []Value, r *Reporter) ([]Value, bool) {
	for ; !c.done() && c.peek() != '\n'; c.skipBlanks() {
		start := c.at
		cell, fault := Value{Pos: origin.Advance(start)}, ""
		switch b := c.peek(); {
		case len(row) == maxCells:
			fault = fmt.Sprintf("a row has at most %d cells", maxCells)
		case b == '"':
			if cell.Form = Quoted; !c.skipString() {
				fault = "this string is not closed on its line"
			}
		case b == '[':
			if cell.Form = Listed; !c.skipList() {
				c.at, fault = start, `this "[" is never closed`
			}
		case endsWord[b]:
			fault = fmt.Sprintf("unexpected %q in a row; blanks separate cells, and a list stands in [ ]", string(b))
		default:
			c.skipWord()
		}
		if fault != "" {
			r.Report(cell.Pos, "syntax", fault)
			return row, false
		}
		if cell.Text = c.text[start:c.at]; cell.Form == Quoted {
			cell.Text = unquote(cell.Text)
		}
		row = append(row, cell)
	}
	return row, true
}
