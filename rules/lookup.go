package rules

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
)

// tableAt returns the table that a node names, if it does.
func (p *Policy) tableAt(node ast.Node) *Table {
	if name, ok := node.(*ast.IdentifierNode); ok {
		return p.Table(name.Value)
	}
	return nil
}

// rowAt reads TABLE[keys], or a parameter table's bare name.
func (p *Policy) rowAt(node ast.Node) (t *Table, keys ast.Node) {
	if index, ok := node.(*ast.MemberNode); ok {
		return p.tableAt(index.Node), index.Property
	}
	t = p.tableAt(node)
	if t != nil && t.isParameters {
		return t, nil
	}
	return nil, nil
}

func keyList(keys ast.Node) []ast.Node {
	if list, ok := keys.(*ast.ArrayNode); ok {
		return list.Nodes
	}
	return []ast.Node{keys}
}

// longestRefChain ends the search for a type through keys that are refs, which may lead round.
const longestRefChain = 16

// spellingOf returns the type that says how a column's values are spelt. A ref's is that of the key that it names.
func (p *Policy) spellingOf(col *column) *valueType {
	for range longestRefChain {
		if col.kind != refKind {
			break
		}
		target := p.Table(col.target.Text)
		if target == nil || len(target.keys) == 0 {
			break
		}
		col = target.lastKey()
	}
	return &col.valueType
}

// extentOfColumn is what an expression knows of a column's cells. One that is left out reads as "", 0 or false.
func (p *Policy) extentOfColumn(name string, col *column) extent {
	spelling := p.spellingOf(col)
	if spelling.kind.reflected() != col.kind.reflected() { // a ref to a number reads as a string
		return unknownExtent
	}
	e := extentOfType(name, spelling)
	if col.hasFallback && col.cells[col.fallback].Text == "" {
		e.numbers = e.numbers.hull(interval{0, 0})
	}
	return e
}

// datumOf makes a value of the class from a cell, or from the variable that holds one.
func datumOf(class valueClass, text string, number int, isName bool) datum {
	var d datum
	switch class {
	case wholeClass:
		d = wholeDatum(number)
	case boolClass:
		d.truth = number != 0
	default:
		d.text, d.isName = text, isName
	}
	d.omitted = text == "" && number == 0
	return d
}

// cellOf compiles TABLE[KEYS].COLUMN, or without keys a parameter.
func (k *checker) cellOf(n ast.Node, t *Table, keys ast.Node, name *ast.StringNode) *formula {
	k.tables = append(k.tables, t)
	var search *rowSearch
	if keys != nil {
		search = k.rowSearch(t, keys)
	}
	position := t.Column(name.Value)
	if position < 0 {
		k.Unknown(k.word(name, name.Value), t.Name+" column", t.columnNames())
	}
	if position < 0 || t.unsound || keys != nil && search == nil {
		return nil
	}
	col := &t.columns[position]
	class, known := classOf(col.kind.reflected()), k.policy.extentOfColumn(t.Name+"."+col.name, col)
	isName := known.mayBeName
	f := &formula{node: n, class: class, reads: readsCall, extent: known, mayLack: true}
	if keys == nil {
		cell := t.Row(0).Cell(position)
		value := datumOf(class, cell.Text, cell.Int, isName)
		f.reads = readsParameters
		f.evaluate = func(*scope) datum { return value }
		return f
	}
	f.evaluate = func(s *scope) datum {
		row, found := search.find(s, true)
		if !found {
			return datumOf(class, "", 0, isName)
		}
		cell := row.Cell(position)
		return datumOf(class, cell.Text, cell.Int, isName)
	}
	return f
}

// hasRow compiles KEYS in TABLE.
func (k *checker) hasRow(n *ast.BinaryNode, t *Table) *formula {
	k.tables = append(k.tables, t)
	search := k.rowSearch(t, n.Left)
	if search == nil {
		return nil
	}
	return &formula{node: n, class: boolClass, reads: readsCall, extent: unknownExtent, mayLack: search.mayLack, evaluate: func(s *scope) datum {
		_, found := search.find(s, false)
		return datum{truth: found}
	}}
}

// rowSearch is a table, and the formulas that give its keys in canonical spelling.
type rowSearch struct {
	table   *Table
	keys    []evaluation
	mayLack bool // a key reads another row
}

func (k *checker) rowSearch(t *Table, keys ast.Node) *rowSearch {
	given, sound := k.checkAll(keyList(keys)...)
	switch {
	case t.unsound:
		return nil
	case t.isData:
		k.refuse(keys, t.Name+" is a data table, which only a service's statements read")
		return nil
	case t.isParameters:
		k.refuse(keys, fmt.Sprintf("%s holds parameters, and has no keys; write %[1]s.NAME", t.Name))
		return nil
	case len(given) != len(t.keys):
		k.refuse(keys, fmt.Sprintf("%s has %d keys; several stand in a list, as in %[1]s[[a, b]].column", t.Name, len(t.keys)))
		return nil
	case !sound:
		return nil
	}
	search := &rowSearch{table: t}
	for i, f := range given {
		key := k.key(t, &t.columns[t.keys[i]], f)
		if key == nil {
			return nil
		}
		search.keys = append(search.keys, key)
		search.mayLack = search.mayLack || f.mayLack
	}
	return search
}

// find looks the row up, and if it is needed fails without it.
func (r *rowSearch) find(s *scope, isNeeded bool) (Row, bool) {
	keys := make([]string, 0, 4)
	for _, key := range r.keys {
		keys = append(keys, key(s).text)
	}
	if s.failure != nil {
		return Row{}, false
	}
	row, found := s.evaluator.Lookup(r.table, keys...)
	switch {
	case found || !isNeeded:
	case s.fallbacks > 0:
		s.fail(errNoRow)
	default:
		s.fail(fmt.Errorf("%s has no row for [%s]", r.table.Name, strings.Clone(strings.Join(keys, " "))))
	}
	return row, found
}

// key compiles a key for a column, or returns nil if it could never find a row.
func (k *checker) key(t *Table, col *column, f *formula) evaluation {
	spelling := k.policy.spellingOf(col)
	wantsBool := spelling.kind == boolKind
	switch digits, isBare := k.bareDigits(f); {
	case f.class == listClass, f.class == boolClass && !wantsBool && spelling.kind != textKind && !spelling.kind.isName(), f.class.isNumber() && wantsBool:
		k.refuse(f.node, fmt.Sprintf("the key %s of %s is of type %s, and this is a %v", col.name, t.Name, kindNames[spelling.kind], f.class))
		return nil
	case isBare && (spelling.kind == digitsKind || spelling.kind == keysKind):
		f = literalFormula(f.node, stringClass, datum{text: digits})
	}
	value, class := f.evaluate, f.class
	text := func(s *scope) datum {
		d := value(s)
		switch {
		case class == boolClass:
			return datum{text: strconv.FormatBool(d.truth)}
		case class.isNumber() && spelling.kind == durationKind:
			return datum{text: d.number.String() + "ms"}
		case class.isNumber():
			return datum{text: d.number.String()}
		default:
			return d
		}
	}
	if reason := whyNoKey(spelling, f, text); reason != "" {
		k.refuse(f.node, fmt.Sprintf("this is never a key of %s: %s", t.Name, reason))
		return nil
	}
	return inKeySpelling(t, col, spelling, f.extent, text)
}

// whyNoKey says why a value is none that a key column could hold. An empty key meets only a cell that is left out.
func whyNoKey(spelling *valueType, f *formula, text evaluation) string {
	if f.reads != readsNothing {
		if spelling.kind == digitsKind && f.class == stringClass {
			return f.extent.whyNeverFits(spelling)
		}
		return ""
	}
	literal := text(nil).text
	if spelling.kind == digitsKind && !isSignals(literal) {
		return fmt.Sprintf("%q is not digits and nothing else", literal)
	}
	if spelling.kind == digitsKind || literal == "" {
		return ""
	}
	if _, err := spelling.parse(literal); err != nil {
		return err.Error()
	}
	return ""
}

// inKeySpelling makes a string into the key that a column's rows are filed under.
func inKeySpelling(t *Table, col *column, spelling *valueType, known extent, text evaluation) evaluation {
	switch {
	case spelling.kind == digitsKind:
		return text
	case spelling.kind != textKind:
		return func(s *scope) datum { return datum{text: spelling.asKey(text(s).text)} }
	case !known.mayBeName || t.isData:
		return text
	}
	col.fileSpellings()
	return func(s *scope) datum {
		d := text(s)
		if code, found := col.spelt[strings.ToUpper(d.text)]; found && d.isName {
			return datum{text: col.cells[code].Text}
		}
		return d
	}
}

// fileSpellings lets a name find a key of type text, whatever its letter case. Of keys that differ in nothing
// else, the one in capitals is found, or else the first.
func (col *column) fileSpellings() {
	if col.spelt != nil {
		return
	}
	col.spelt = map[string]uint32{}
	for code := range col.cells {
		text := col.cells[code].Text
		capitals := strings.ToUpper(text)
		if _, taken := col.spelt[capitals]; !taken || text == capitals {
			col.spelt[capitals] = uint32(code)
		}
	}
}

// asKey spells a value as a key of the type is stored. What cannot be one stays as it is, and finds no row.
func (t *valueType) asKey(text string) string {
	switch t.kind {
	case digitsKind, textKind, refKind:
		return text
	case nameKind, enumKind, trunkKind:
		return strings.ToUpper(text)
	default:
		cell, err := t.parse(text)
		if err != nil {
			return text
		}
		return cell.Text
	}
}
