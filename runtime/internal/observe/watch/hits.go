package watch

import (
	"maps"
	"slices"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
)

// Hits counts how often the rows and rules of the policies in use have matched.
type Hits struct {
	tables map[*rules.Table]*tableHits
	rules  map[*rules.Rule]uint64
}

type tableHits struct {
	byRow   []uint64
	total   uint64
	reached int
}

func (h *Hits) addRow(row rules.Row) {
	t := h.tables[row.Table()]
	if t == nil {
		t = &tableHits{byRow: make([]uint64, row.Table().Len())}
		h.tables[row.Table()] = t
	}
	t.byRow[row.Index()]++
	if t.byRow[row.Index()] == 1 {
		t.reached++
	}
	t.total++
}

// Rule returns a rule's count.
func (h *Hits) Rule(r *rules.Rule) uint64 { return h.rules[r] }

// Row returns a row's count.
func (h *Hits) Row(row rules.Row) uint64 {
	if t := h.tables[row.Table()]; t != nil {
		return t.byRow[row.Index()]
	}
	return 0
}

// Table returns the sum of a table's counts, and how many of its rows have any.
func (h *Hits) Table(table *rules.Table) (total uint64, reached int) {
	if t := h.tables[table]; t != nil {
		return t.total, t.reached
	}
	return 0, 0
}

func (h *Hits) keepOnly(inUse []engine.Generation) {
	maps.DeleteFunc(h.tables, func(t *rules.Table, _ *tableHits) bool {
		return !slices.ContainsFunc(inUse, func(g engine.Generation) bool { return g.Policy.Table(t.Name) == t })
	})
	kept := map[*rules.Rule]uint64{}
	for _, g := range inUse {
		for _, r := range g.Policy.AllRules() {
			if count := h.rules[r]; count > 0 {
				kept[r] = count
			}
		}
	}
	h.rules = kept
}
