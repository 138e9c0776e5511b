package rules

import (
	"iter"
	"sort"

	"github.com/cordboard/cordboard/dsl"
)

// What it takes to show a policy beside its source.

// File returns one of the carrier's files or a standard one, or nil.
func (p *Policy) File(name string) *dsl.File { return p.files[name] }

// Tables lists the tables that have rows, by name. A parameter table has none.
func (p *Policy) Tables() (all []*Table) {
	for _, name := range sortedKeys(p.tables) {
		if t := p.tables[name]; t.Len() > 0 && !t.isParameters {
			all = append(all, t)
		}
	}
	return all
}

// OwnLen is the number of rows that the carrier wrote. They come before the standard ones.
func (t *Table) OwnLen() int { return t.ownRows }

// RowsBetween yields the rows that begin in a file from one offset up to another.
func (p *Policy) RowsBetween(file string, from, to int) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for _, t := range p.Tables() {
			for s, run := range t.segments {
				end := t.Len()
				if s+1 < len(t.segments) {
					end = t.segments[s+1].firstRow
				}
				i := run.firstRow + sort.Search(end-run.firstRow, func(i int) bool { return int(t.offsets[run.firstRow+i]) >= from })
				for ; run.file == file && i < end && int(t.offsets[i]) < to; i++ {
					if int(t.offsets[i]) >= from && !yield(t.Row(i)) {
						return
					}
				}
			}
		}
	}
}

// Actions spells what the rule does.
func (r *Rule) Actions() string { return r.actions.text }
