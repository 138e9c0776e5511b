package rules

import (
	"fmt"
	"slices"
	"strconv"
)

// TrunkKinds numbers the trunk groups, in the order of Policy.Trunks. Two have the same number if no setting,
// row or rule can tell an emergency call that arrives on one from a call that arrives on the other.
func (c *EmergencyCheck) TrunkKinds() []int {
	p := c.linter.policy
	marks := make([][]string, len(p.Trunks))
	markByRows(p, marks)
	allDiffer := c.markByRules(marks)
	kinds := make([]int, len(p.Trunks))
	firstWith := map[string]int{}
	for i, t := range p.Trunks {
		if allDiffer {
			kinds[i] = i
			continue
		}
		description := fmt.Sprint(t.Type, t.MF, t.Lines, t.Direction, marks[i])
		if _, known := firstWith[description]; !known {
			firstWith[description] = i
		}
		kinds[i] = firstWith[description]
	}
	return kinds
}

// markByRows marks each trunk group with its options, and with its own name if another table has that.
func markByRows(p *Policy, marks [][]string) {
	options := p.Table(trunkOptions)
	for i, t := range p.Trunks {
		row := p.Options(t.Name)
		for _, name := range options.columnNames()[1:] {
			if name != "facility" { // which only says what an SCP calls the group
				marks[i] = append(marks[i], strconv.Quote(row.Get(name).Text))
			}
		}
	}
	for _, table := range p.tables {
		for i := range table.columns {
			col := &table.columns[i]
			isOwnName := table == options && i == 0
			if isOwnName || p.spellingOf(col).kind != trunkKind {
				continue
			}
			for _, cell := range col.cells {
				if t := p.Trunk(cell.Text); t != nil {
					marks[t.Index] = append(marks[t.Index], t.Name)
				}
			}
		}
	}
}

// markByRules marks each trunk group with the terms that name it. It reports whether a rule that an emergency
// call can match reads the group or the circuit in some other way.
func (c *EmergencyCheck) markByRules(marks [][]string) (allDiffer bool) {
	p := c.linter.policy
	terms := 0
	for e := range p.allEntries() {
		if c.parts.likelihood(e, Call{Emergency: true}) == never {
			continue
		}
		for _, x := range e.rule.expressions() {
			read := fieldsIn(c.prober.treeOf(x))
			allDiffer = allDiffer || slices.Contains(read, trunkField) || slices.Contains(read, circuitField)
		}
		for _, t := range e.terms {
			allDiffer = allDiffer || t.field == circuitField
			if t.field != trunkField {
				continue
			}
			terms++
			for _, k := range t.keys {
				allDiffer = allDiffer || k.prefix
				if named := p.Trunk(k.text); named != nil {
					marks[named.Index] = append(marks[named.Index], strconv.Itoa(terms))
				}
			}
		}
	}
	return allDiffer
}
