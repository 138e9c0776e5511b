package rules

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// A test varies a policy through two files. They are hidden, so no folder has them, and they are read last.
const (
	// variationFile has parameters, and rows to add.
	variationFile = ".varied"
	// changeFile names rows that the policy has, each with a new first value.
	changeFile = ".changed"
)

// Vary compiles the policy again with some more tables, whose parameters replace those that it has.
func (p *Policy) Vary(tables string) (*Policy, error) {
	return p.extended(map[string]string{variationFile: tables})
}

func (p *Policy) extended(texts map[string]string) (*Policy, error) {
	files := maps.Clone(p.source)
	for name, text := range texts {
		if earlier := files[name]; earlier != nil {
			text = earlier.Text + text
		}
		files[name] = &dsl.File{Name: name, Text: text}
	}
	return CompileFiles(files)
}

// VaryValues compiles the policy again with other values in one of its tables. Each setting has a parameter
// and its value, or a row's keys and its first value. A row that the table lacks is added.
func (p *Policy) VaryValues(t *Table, settings []dsl.Setting) (*Policy, error) {
	header := parameterHeader
	if !t.isParameters {
		if t.firstValue() < 0 {
			return nil, fmt.Errorf("%s has only keys, so there is no value to vary", t.Name)
		}
		header = nil
		for _, col := range append(slices.Clone(t.keys), t.firstValue()) {
			header = append(header, t.columns[col].name)
		}
	}
	var added, changed []string
	known, given := t.rowsByKey(), map[string]bool{}
	for _, s := range settings {
		cells := append([]dsl.Value{s.Name.Value}, s.Values...)
		if len(cells) != len(header) {
			return nil, fmt.Errorf("%s: %s is varied as { %s %s }", s.Name.Text, t.Name, header[0], strings.Join(header[1:], ", "))
		}
		last := len(cells) - 1
		key := p.spellKey(t, cells[:last])
		if given[key] {
			return nil, fmt.Errorf("%s is given twice", joinWords(cells[:last]))
		}
		given[key] = true
		if _, exists := known[key]; exists {
			changed = append(changed, joinWords([]dsl.Value{{Text: key, Form: dsl.Quoted}, cells[last]}))
		} else {
			added = append(added, joinWords(cells))
		}
	}
	return p.extended(map[string]string{variationFile: t.declaration(header, added), changeFile: t.declaration(nil, changed)})
}

func (t *Table) declaration(header, rows []string) string {
	if len(rows) == 0 {
		return ""
	}
	return fmt.Sprintf("table %s {\n%s\n%s\n}\n", t.Name, strings.Join(header, " "), strings.Join(rows, "\n"))
}

func (t *Table) firstValue() Column {
	return Column(slices.IndexFunc(t.columns, func(col column) bool { return col.role == dataRole }))
}

// spellKey gives keys as Row.Key would.
func (p *Policy) spellKey(t *Table, keys []dsl.Value) string {
	if t.isParameters {
		return keys[0].Lower()
	}
	var parts []string
	for i, key := range keys {
		col := &t.columns[t.keys[i]]
		ends := []string{key.Text}
		if col.role == fromRole {
			ends = slices.Compact(strings.Split(key.Text, ".."))
		}
		for at, end := range ends {
			ends[at] = cmp.Or(p.filedAs(col, end), "$")
		}
		parts = append(parts, strings.Join(ends, ".."))
	}
	return strings.Join(parts, " ")
}

// rowsByKey also has a range under its first number. Of decisions with the same cases, it has the first.
func (t *Table) rowsByKey() map[string]int {
	rows := map[string]int{}
	for i := t.Len() - 1; i >= 0 && !t.isParameters; i-- {
		key := t.Row(i).Key()
		rows[key] = i
		if at := strings.LastIndex(key, ".."); at >= 0 && t.lastKey().role == fromRole {
			rows[key[:at]] = i
		}
	}
	return rows
}

// parseVariations reads the hidden files, if the policy has them.
func (c *compiler) parseVariations(names []string) {
	if slices.Contains(names, variationFile) {
		c.parse(c.open(variationFile, dsl.Pos{File: variationFile}))
	}
	if slices.Contains(names, changeFile) {
		for _, d := range dsl.Parse(c.open(changeFile, dsl.Pos{File: changeFile}), &c.Reporter) {
			if d.Table != nil && d.Table.Rows.Body != nil {
				c.changedRows = append(c.changedRows, d.Table)
			}
		}
	}
}

// changeRows gives rows their new first values. The passes after it check those as any others.
func (c *compiler) changeRows() {
	for _, d := range c.changedRows {
		t := c.table(d.Name.Value)
		if t == nil || t.unsound || t.firstValue() < 0 {
			continue
		}
		rows := t.rowsByKey()
		for cells := range d.Rows.Body.Rows(&c.Reporter) {
			if row, exists := rows[cells[0].Text]; exists && len(cells) == 2 {
				c.changeRow(t, row, cells[1])
			} else {
				c.Report(cells[0].Pos, "row", fmt.Sprintf("%s has no row %s to take one value", t.Name, cells[0].Text))
			}
		}
		c.indexAgain(t)
	}
}

func (c *compiler) changeRow(t *Table, row int, value dsl.Value) {
	col := &t.columns[t.firstValue()]
	code := col.fallback
	if isDefault := value.Form != dsl.Quoted && value.Text == "$" && col.hasFallback; !isDefault {
		var sound bool
		code, sound = c.cell(col, value)
		if !sound {
			return
		}
	}
	old := int(t.shapeOf[row])
	shape := slices.Clone(t.shapes[old : old+len(t.columns)]) // other rows may share the old one
	shape[t.firstValue()] = code
	t.shapeOf[row] = int32(len(t.shapes))
	t.shapes = append(t.shapes, shape...)
}

// indexAgain is due after a row's shape has changed, since the index has that too.
func (c *compiler) indexAgain(t *Table) {
	offsets := t.offsets
	t.texts, t.digits, t.only = nil, nil, nil
	for i := 0; i < len(offsets) && !t.decides(); i++ {
		t.offsets = offsets[:i] // which makes it the next row
		row := t.Row(i)
		keys := row.matchValues()
		to := keys[len(keys)-1]
		if t.lastKey().role == fromRole {
			to = row.Cell(t.keys[len(t.keys)-1] + 1).Text
		}
		t.enter(keys, to, row.shape)
	}
	t.offsets = offsets
	c.seal(t)
}
