package rules

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules/internal/keyindex"
)

// role is the part that a column plays in finding a row.
type role uint8

const (
	dataRole role = iota
	exactRole
	prefixRole
	fromRole
	toRole
	matchRole // of a decision table
)

var roles = map[string]role{"key": exactRole, "prefix": prefixRole, "range": fromRole, "match": matchRole}

// maxColumns keeps a table's size in proportion to its text: a row has a value for each column, written or not.
const maxColumns = 1024

var identifier = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]{0,63}$`)

func (c *compiler) declareSchemas() {
	for _, s := range c.schemas {
		switch first := c.policy.Table(s.Name.Text); {
		case first != nil:
			c.duplicate(s.Name.Value, "schema", first.declared)
		case !identifier.MatchString(s.Name.Text) || s.Name.Is("call") || s.Name.Is("treatment"):
			c.Report(s.Name.Pos, "schema", "a table's name is letters, digits and _, starts with a letter, and is neither call nor treatment")
		default:
			c.policy.tables[s.Name.Upper()] = c.declareTable(s)
		}
	}
}

func (c *compiler) declareTable(s *dsl.Schema) *Table {
	t := &Table{Name: s.Name.Upper(), declared: s.Name.Pos, isParameters: s.Keyword.Is("parameters"), isData: s.Keyword.Is("data")}
	faults := c.Count()
	for i, d := range s.Columns {
		if i == maxColumns {
			c.Report(d.Name.Pos, "limit", fmt.Sprintf("a table has at most %d columns or parameters", maxColumns))
			break
		}
		c.declareColumn(t, d)
	}
	c.declareKeys(t)
	c.checkDataColumns(t)
	c.declareListing(t, s.Listing)
	t.unsound = c.Count() > faults
	return t
}

func (c *compiler) declareColumn(t *Table, d dsl.Column) {
	col := column{name: d.Name.Lower(), declared: d.Name.Pos, valueType: c.declareType(d.Type, d.Arguments)}
	if d.Role != nil {
		col.role, col.secret = roles[d.Role.Lower()], d.Role.Is("secret")
	}
	switch {
	case col.role != dataRole && (t.isParameters || d.Default != nil || d.Optional):
		c.Report(d.Name.Pos, "schema", "a key is never optional, has no default, and is no parameter")
	case d.Default != nil:
		col.fallback, col.hasFallback = c.cell(&col, *d.Default)
	case d.Optional || col.role == matchRole:
		col.fallback, col.hasFallback = col.store(Cell{}, d.Name.Pos), true
	case t.isParameters:
		c.Report(d.Name.Pos, "schema", "a parameter needs a default, or the word optional")
	}
	if col.role != fromRole {
		c.addColumn(t, col)
		return
	}
	from, to, paired := strings.Cut(col.name, "..")
	if !paired {
		c.Report(d.Name.Pos, "schema", "a range names its two columns, as in: range fromdigs..todigs digits(1..18)")
		return
	}
	col.name = from
	c.addColumn(t, col)
	col.name, col.role = to, toRole
	c.addColumn(t, col)
}

func (c *compiler) addColumn(t *Table, col column) {
	if first := t.Column(col.name); first >= 0 {
		c.duplicate(dsl.Value{Pos: col.declared, Text: col.name}, "column", t.columns[first].declared)
	} else if !identifier.MatchString(col.name) {
		c.Report(col.declared, "schema", "a column's name is letters, digits and _, and starts with a letter")
	}
	t.columns = append(t.columns, col)
}

// declareKeys allows any number of exact keys, and after them one prefix or range.
func (c *compiler) declareKeys(t *Table) {
	for i := range t.columns {
		col := &t.columns[i]
		switch {
		case col.role == dataRole || col.role == toRole:
			continue
		case len(t.keys) > 0 && (col.role == matchRole) != t.decides():
			c.Report(col.declared, "schema", "a table has either match columns or keys")
		case col.kind == routesKind:
			c.Report(col.declared, "schema", "a route list cannot be a key")
		case col.role == matchRole:
		case len(t.keys) > 0 && t.lastKey().role != exactRole:
			c.Report(col.declared, "schema", "a prefix or range must be the table's last key")
		case col.role != exactRole && col.kind != digitsKind:
			c.Report(col.declared, "schema", "a prefix or range must be of type digits")
		}
		t.keys = append(t.keys, Column(i))
	}
	if len(t.keys) == 0 {
		if !t.isParameters {
			c.Report(t.declared, "schema", fmt.Sprintf("%s needs a column marked key, prefix, range or match", t.Name))
		}
		return
	}
	if last := t.lastKey(); last.kind == digitsKind && !t.decides() {
		t.byDigits = true
		for i := range last.bounds {
			last.bounds[i].high = min(last.bounds[i].high, keyindex.MaxDigits)
		}
	}
}
