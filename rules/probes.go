package rules

import (
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/cordboard/cordboard/dsl"
)

// Probe describes calls worth trying: for some fields of `call`, the values to combine.
type Probe map[string][]string

func (p Probe) add(field string, values ...string) { p[field] = append(p[field], values...) }

// distinct drops the values that were added again.
func (p Probe) distinct() Probe {
	for field, values := range p {
		p[field] = withoutRepeats(values)
	}
	return p
}

// withoutRepeats keeps the first of each value, in place.
func withoutRepeats[T comparable](values []T) []T {
	seen := map[T]bool{}
	return slices.DeleteFunc(values, func(value T) bool {
		repeated := seen[value]
		seen[value] = true
		return repeated
	})
}

// prober makes the probes of one policy. It finds once what many of them need.
type prober struct {
	*Policy
	readers  map[*Table][]*entry // the first that look in each table
	starters map[*Service][]*entry
	trees    map[*expression]ast.Node
	ported   []string // sorted, once it is needed
}

func newProber(p *Policy) *prober {
	const mostReaders = 16
	b := &prober{Policy: p, readers: map[*Table][]*entry{}, starters: map[*Service][]*entry{}, trees: map[*expression]ast.Node{}}
	for e := range p.allEntries() {
		if q := e.rule.Query; q != nil && q.Mode == Notify {
			continue
		}
		for _, t := range e.rule.tables {
			if len(b.readers[t]) < mostReaders && !slices.Contains(b.readers[t], e) {
				b.readers[t] = append(b.readers[t], e)
			}
		}
		if s := e.rule.service(); s != nil {
			b.starters[s] = append(b.starters[s], e)
		}
	}
	return b
}

// service returns the service that a trigger starts, or nil.
func (r *Rule) service() *Service {
	if r.Query == nil {
		return nil
	}
	return r.Query.Service
}

func (p *prober) treeOf(x *expression) ast.Node {
	if p.trees[x] == nil {
		p.trees[x] = x.tree()
	}
	return p.trees[x]
}

// portedUnder returns the first few ported numbers that begin with some digits.
func (p *prober) portedUnder(digits string) (numbers []string) {
	const few = 4
	if p.ported == nil {
		for row := range p.Table("PORTED").Rows() {
			p.ported = append(p.ported, row.Cell(0).Text)
		}
		slices.Sort(p.ported)
	}
	first, _ := slices.BinarySearch(p.ported, digits)
	for _, number := range p.ported[first:min(first+few, len(p.ported))] {
		if strings.HasPrefix(number, digits) {
			numbers = append(numbers, padDigits(number, "0", nationalLength))
		}
	}
	return numbers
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

func (p *prober) ofRow(row Row) []Probe {
	t, probe := row.table, Probe{}
	from, to := row.bounds()
	switch t.Name {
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
		probe.add("called", p.portedUnder(from)...)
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
		return p.ofReaders(t, &row)
	}
	return append(p.ofReaders(t, &row), probe.distinct())
}

// ofReaders returns calls that make the rules which read a table look for a row of it.
func (p *prober) ofReaders(t *Table, row *Row) (probes []Probe) {
	for _, e := range p.readers[t] {
		probes = append(probes, p.ofEntry(e, row))
	}
	return probes
}

// ofEntry gathers the values that a rule's terms and expressions compare with. In place of a look-up
// it takes the keys of the row, if that is of the same table, or else of the table's first rows.
func (p *prober) ofEntry(e *entry, row *Row) Probe {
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
	if s := e.rule.service(); s != nil {
		expressions = append(expressions, p.probeService(probe, s, row)...)
	}
	for _, x := range expressions {
		for _, node := range nodesOf(p.treeOf(x)) {
			p.probeNode(probe, node, row)
		}
	}
	return probe.distinct()
}

// probeService adds the keys that a service looks up and the times that it tells apart, and returns its expressions.
func (p *prober) probeService(probe Probe, s *Service, row *Row) (expressions []*expression) {
	for _, in := range s.Code {
		var keys []ast.Node
		for _, o := range in.operands {
			var tree ast.Node = &ast.NilNode{}
			if o.expression != nil {
				tree = p.treeOf(o.expression)
				expressions = append(expressions, o.expression)
			}
			if o.clause == Keys {
				keys = append(keys, tree)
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

var comparingOperators = []string{"==", "!=", "<", "<=", ">", ">=", "in", "startsWith", "endsWith", "contains", "matches"}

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
	case isBinary && slices.Contains(comparingOperators, n.Operator):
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
		f := firstFieldIn(key)
		for j := 0; f != nil && j < len(rows); j++ {
			text := rows[j].Cell(t.keys[i]).Text
			from, to := rows[j].bounds()
			if t.isPacked(t.keys[i]) && (t.lastKey().role != exactRole || fieldAt(key) == nil) {
				probe.add(f.name, boundaries(from, to, nationalLength)...)
			}
			probe.add(f.name, text)
		}
	}
}

// probeComparison gives a field the literals that it is compared with, and their neighbours.
func probeComparison(probe Probe, n *ast.BinaryNode) {
	f := firstFieldIn(n)
	if f == nil {
		return
	}
	for _, node := range nodesOf(n) {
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
	}
}

func firstFieldIn(node ast.Node) *field {
	if read := fieldsIn(node); len(read) > 0 {
		return read[0]
	}
	return nil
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
	prober := newProber(p)
	for _, at := range Points() {
		for _, e := range slices.Concat(p.Rules(at).entries, p.Triggers(at).entries) {
			if d := e.rule.actions.decision; len(probes) < most && (d.Verb == Route || d.Verb == Connect || d.Treatment.table != nil) {
				probes = append(probes, prober.ofEntry(&e, nil))
			}
		}
	}
	return probes
}
