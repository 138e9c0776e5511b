package rules

import (
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"

	"github.com/cordboard/cordboard/dsl"
)

// Probe describes calls worth trying: for some fields of `call`, the values to combine.
type Probe map[string][]string

func (p Probe) add(field string, values ...string) {
	for _, value := range values {
		if !slices.Contains(p[field], value) {
			p[field] = append(p[field], value)
		}
	}
}

const nationalLength, subscriberLength = 10, 7

// plainAndAssisted are the natures of a national number, without and with an operator.
var plainAndAssisted = []string{"3", "114"}

// boundaries returns numbers at both ends of a run of prefixes, and just outside them.
func boundaries(from, to string, lengths ...int) (numbers []string) {
	for _, length := range lengths {
		low, high := padDigits(from, "0", length), padDigits(to, "9", length)
		numbers = append(numbers, low, high, stepDigits(low, -1), stepDigits(high, 1))
	}
	return numbers
}

func (p *Policy) probesOfRow(row Row) []Probe {
	t, probe := row.table, Probe{}
	switch from, to := row.bounds(); t.Name {
	case "TOPEACAR":
		probe.add("carrier", from)
		probe.add("nature", plainAndAssisted...)
	case "HNPACODE":
		shortest, longest := row.Cell(t.Column("mindigs")).Int, row.Cell(t.Column("maxdigs")).Int
		probe.add("called", boundaries(from, to, min(max(nationalLength, shortest), longest))...)
		for _, length := range []int{shortest - 1, shortest, longest, min(longest+1, maxDigits), nationalLength - 1, nationalLength + 1} {
			probe.add("called", padDigits(from, "0", length))
		}
	case "PORTNUMS":
		probe.add("called", boundaries(from, to, nationalLength)...)
		for ported, i := p.Table("PORTED"), 0; i < ported.Len() && len(probe["called"]) < 8; i++ {
			if number := ported.Row(i).Key(); strings.HasPrefix(number, from) {
				probe.add("called", padDigits(number, "0", nationalLength))
			}
		}
	case "PORTED":
		probe.add("called", padDigits(from, "0", nationalLength), padDigits(from, "9", nationalLength))
	case "EMERGNUM", "TOLLFREE":
		probe.add("called", from)
	case "STDPRT", "TRIGDIG", "C7GTT":
		probe.add("called", boundaries(from, to, nationalLength)...)
	case "FNPA7DIG":
		probe.add("called", boundaries(from, to, subscriberLength)...)
	case "TRKOPTS", "ISUPTRK", "TOPEATRK":
		probe.add("trunk", from)
		probe.add("nature", plainAndAssisted...)
	default:
		return p.probesOfReaders(t, &row)
	}
	return append(p.probesOfReaders(t, &row), probe)
}

// probesOfReaders returns calls that make the rules which read a table look for a row of it.
func (p *Policy) probesOfReaders(t *Table, row *Row) (probes []Probe) {
	const mostReaders = 16
	for _, at := range Points() {
		for _, set := range []*RuleSet{p.Rules(at), p.Triggers(at)} {
			for i := 0; i < len(set.entries) && len(probes) < mostReaders; i++ {
				if e := &set.entries[i]; slices.Contains(e.rule.tables, t) {
					probes = append(probes, p.probeOf(e, row))
				}
			}
		}
	}
	return probes
}

// probeOf gathers the values that a rule's terms and expressions compare with. In place of a look-up
// it takes the keys of the row, if that is of the same table, or else of the table's first rows.
func (p *Policy) probeOf(e *entry, row *Row) Probe {
	probe := Probe{}
	for _, t := range e.terms {
		for _, k := range t.keys {
			if k.prefix && dsl.IsDigits(k.text) {
				probe.add(t.field.name, boundaries(k.text, k.text, min(nationalLength, t.field.values.bounds[0].high))[:2]...)
			}
			probe.add(t.field.name, k.text)
		}
	}
	expressions := e.rule.expressions()
	if q := e.rule.Query; q != nil && q.Service != nil {
		expressions = append(expressions, probeService(probe, q.Service, row)...)
	}
	for _, x := range expressions {
		tree, _ := parser.Parse(x.text) // it has compiled
		ast.Find(tree.Node, func(node ast.Node) bool {
			p.probeNode(probe, node, row)
			return false
		})
	}
	return probe
}

// probeService adds the keys that a service looks up and the times that it tells apart, and returns its expressions.
func probeService(probe Probe, s *Service, row *Row) (expressions []*expression) {
	for _, in := range s.Code {
		var keys []ast.Node
		for _, o := range in.operands {
			text := "0"
			if o.expression != nil {
				text, expressions = o.expression.text, append(expressions, o.expression)
			}
			if tree, _ := parser.Parse(text); o.clause == Keys { // it has compiled
				keys = append(keys, tree.Node)
			}
		}
		if len(keys) > 0 {
			probeLookup(probe, in.Table, keys, row)
		}
		for _, share := range slices.Concat(in.Shares...) {
			switch in.operands[0].literal.Text {
			case "time":
				probe.add("hour", strconv.Itoa(share.First/60))
				probe.add("minute", strconv.Itoa(share.First%60))
			case "weekday":
				probe.add("weekday", weekdays...)
			}
		}
	}
	return expressions
}

func (p *Policy) probeNode(probe Probe, node ast.Node, row *Row) {
	t, keys := p.rowAt(node)
	n, isBinary := node.(*ast.BinaryNode)
	if isBinary && n.Operator == "in" {
		t, keys = p.tableAt(n.Right), n.Left
	}
	switch f := fieldAt(node); {
	case t != nil && keys != nil:
		probeLookup(probe, t, keyList(keys), row)
	case f != nil && f.values.kind == boolKind:
		probe.add(f.name, "true", "false")
	case isBinary && !slices.Contains([]string{"&&", "||", "and", "or"}, n.Operator):
		probeComparison(probe, n)
	}
}

func probeLookup(probe Probe, t *Table, keys []ast.Node, changed *Row) {
	const sampled = 4
	var rows []Row
	for i := range min(t.Len(), sampled) {
		rows = append(rows, t.Row(i))
	}
	if changed != nil && changed.table == t {
		rows = []Row{*changed}
	}
	for i, key := range keys {
		f := fieldAt(ast.Find(key, func(n ast.Node) bool { return fieldAt(n) != nil }))
		for j := 0; f != nil && j < len(rows); j++ {
			text := rows[j].Cell(t.keys[i]).Text
			if from, to := rows[j].bounds(); t.isPacked(t.keys[i]) && (t.lastKey().role != exactRole || fieldAt(key) == nil) {
				probe.add(f.name, boundaries(from, to, nationalLength)...)
			}
			probe.add(f.name, text)
		}
	}
}

// probeComparison gives a field the literals that it is compared with, and their neighbours.
func probeComparison(probe Probe, n *ast.BinaryNode) {
	f := fieldAt(ast.Find(n, func(node ast.Node) bool { return fieldAt(node) != nil }))
	if f == nil {
		return
	}
	ast.Find(n, func(node ast.Node) bool {
		switch literal := node.(type) {
		case *ast.IntegerNode:
			for number := literal.Value - 1; number <= literal.Value+1; number++ {
				if f.values.kind != digitsKind {
					probe.add(f.name, strconv.Itoa(number))
				} else if number >= 0 && number <= maxDigits { // a length
					probe.add(f.name, padDigits("", "2", number))
				}
			}
		case *ast.StringNode:
			switch text := f.canonical(literal.Value); {
			case fieldNamed(text) != nil:
			case dsl.IsDigits(text):
				probe.add(f.name, append(boundaries(text, text, nationalLength), text, padDigits("", "2", max(0, nationalLength-len(text)))+text)...)
			default:
				probe.add(f.name, text)
			}
		}
		return false
	})
}

// Samples returns a call for each way that the tables can take one. They show the changes that calls
// meet only through other rows.
func (p *Policy) Samples() []Probe {
	called, carriers := []string{"0000000000"}, []string{"9999"}
	for _, name := range []string{"HNPACODE", "PORTNUMS", "PORTED", "EMERGNUM"} {
		t, shapes := p.Table(name), map[int32]bool{}
		for i := range t.Len() {
			row, length := t.Row(i), nationalLength
			switch {
			case shapes[row.shape] && name != "EMERGNUM":
				continue
			case name == "HNPACODE":
				length = min(max(length, row.Cell(t.Column("mindigs")).Int), row.Cell(t.Column("maxdigs")).Int)
			case name == "EMERGNUM":
				length = 0
			}
			shapes[row.shape], called = true, append(called, padDigits(row.Cell(0).Text, "0", length))
		}
	}
	for t, i := p.Table("TOPEACAR"), 0; i < t.Len(); i++ {
		carriers = append(carriers, t.Row(i).Key())
	}
	return []Probe{{"called": append(called, "")}, {"carrier": carriers}}
}

// RuleSamples returns calls for the first of the rules that route or give a treatment.
func (p *Policy) RuleSamples() (probes []Probe) {
	const most = 500
	for _, at := range Points() {
		for _, e := range slices.Concat(p.Rules(at).entries, p.Triggers(at).entries) {
			if d := e.rule.actions.decision; len(probes) < most && (d.Verb == Route || d.Verb == Connect || d.Treatment.table != nil) {
				probes = append(probes, p.probeOf(&e, nil))
			}
		}
	}
	return probes
}
