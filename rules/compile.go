package rules

import (
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// compiler holds what the passes share. Each pass reports all it finds and leaves the policy sound
// enough for the next, so that one run shows many errors.
type compiler struct {
	officeCodes officeCodes
	dsl.Reporter
	policy   *Policy
	read     func(name string) (*dsl.File, error)
	size     int
	programs map[string]*expression // by the words of a condition without its terms

	schemas     []*dsl.Schema
	tables      []*dsl.Table
	blocks      []*dsl.Block
	rules       []*dsl.Rule
	services    []*dsl.Service
	changedRows []*dsl.Table // of a test's vary
	// calleesFirst has each service after those that it runs.
	calleesFirst []*Service
	locals       *locals       // of the service in hand
	options      [][]dsl.Value // a row of TRKOPTS for each trunk group

	// incomplete says that a declaration was unreadable, so a missing name may only be its echo.
	incomplete bool
	echoes     int // how many such names have been looked into

	trunksByClass    map[string][]string // of service, once a trigger needs them
	emergencyNumbers []string            // sorted, once a trigger needs them
}

var passes = []func(*compiler){
	(*compiler).declareSchemas,
	(*compiler).declareNetwork,
	(*compiler).loadTables,
	(*compiler).changeRows,
	(*compiler).resolveReferences, // needs every trunk group and row
	(*compiler).checkDatafill,
	(*compiler).compileServices,
	(*compiler).compileRules,      // needs the references that actions follow
	(*compiler).checkServiceNeeds, // needs the triggers
	(*compiler).findSecretServices,
}

func newCompiler(read func(string) (*dsl.File, error)) *compiler {
	p := &Policy{
		source: dsl.Files{}, files: dsl.Files{}, trunks: map[string]*Trunk{}, tables: map[string]*Table{},
		services: map[string]*Service{}, serviceKeys: map[int]*Service{},
	}
	return &compiler{Reporter: dsl.Reporter{Files: p.files}, policy: p, read: read, programs: map[string]*expression{}}
}

func compile(names []string, read func(string) (*dsl.File, error)) (*Policy, error) {
	c := newCompiler(read)
	p := c.policy
	c.parseStandard()
	for _, name := range names {
		if IsCordFile(name) && !IsTestFile(name) {
			c.parse(c.open(name, dsl.Pos{File: name}))
		}
	}
	c.parseVariations(names)
	if len(p.source) == 0 && c.Count() == 0 {
		c.Report(dsl.Pos{File: "."}, "file", "the folder holds no policy: there is no .cord file apart from tests")
		return nil, c.Err()
	}
	c.incomplete = c.Count() > 0
	for _, pass := range passes {
		pass(c)
		c.judgeOfficeCodes()
	}
	if err := c.Err(); err != nil {
		return nil, err
	}
	p.Hash = hashFiles(p.source)
	return p, nil
}

func (c *compiler) parseStandard() {
	names, _ := fs.Glob(standard, "std/*.cord") // embedded files cannot fail
	for _, name := range names {
		c.Files[name], _ = ReadFile(standard, name)
		c.parse(c.Files[name])
	}
}

func (c *compiler) parse(file *dsl.File) {
	if file == nil {
		return
	}
	for _, d := range dsl.Parse(file, &c.Reporter) {
		switch {
		case d.Schema != nil:
			c.schemas = append(c.schemas, d.Schema)
		case d.Table != nil:
			c.tables = append(c.tables, d.Table)
		case d.Block != nil:
			c.blocks = append(c.blocks, d.Block)
		case d.Rule != nil:
			c.rules = append(c.rules, d.Rule)
		case d.Service != nil:
			c.services = append(c.services, d.Service)
		case d.Test != nil:
			c.Report(d.Test.Title.Pos, "misplaced", "a test belongs in a file whose name ends in _test.cord")
		}
	}
}

// undeclared reports a name that the policy should have declared.
func (c *compiler) undeclared(name dsl.Value, what string, known []string) {
	if !c.incomplete || dsl.Nearest(name.Text, known) != "" {
		c.Unknown(name, what, known)
	}
}

// explains reports whether to look among the known names for a missing one, which costs as much as they
// are many. When it does not, the policy has an error already.
func (c *compiler) explains() bool {
	const mostEchoes = 200
	if c.incomplete {
		c.echoes++
	}
	return !c.Full() && c.echoes <= mostEchoes
}

func (c *compiler) duplicate(name dsl.Value, what string, first dsl.Pos) {
	c.Report(name.Pos, "duplicate", fmt.Sprintf("%s %s is already given at %s", what, name.Text, c.Where(first)))
}

func (c *compiler) table(name dsl.Value) *Table {
	t := c.policy.Table(name.Text)
	if t == nil && c.explains() {
		c.undeclared(name, "table", sortedKeys(c.policy.tables))
	}
	return t
}

func (c *compiler) trunk(name dsl.Value) *Trunk {
	t := c.policy.Trunk(name.Text)
	if t == nil && c.explains() {
		c.undeclared(name, "trunk group", c.policy.TrunkNames())
	}
	return t
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

func joinWords(words []dsl.Value) string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = word.String()
	}
	return strings.Join(texts, " ")
}
