package main

import (
	"bytes"
	"io/fs"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// table is a schema, as far as the Go code depends on it.
type table struct {
	name         string
	isParameters bool
	columns      []column // in the order of rules.Column
}

type column struct {
	name       string
	kind       string   // the type's name in a schema
	arguments  []string // an enum's choices, or the table that a ref names
	isKey      bool
	mayBeEmpty bool
}

func parse(folder fs.FS, name string) ([]dsl.Declaration, error) {
	text, err := fs.ReadFile(folder, name)
	if err != nil {
		return nil, err
	}
	file, err := dsl.ReadFile(name, bytes.NewReader(text))
	if err != nil {
		return nil, err
	}
	reporter := dsl.Reporter{Files: dsl.Files{name: file}}
	declarations := dsl.Parse(file, &reporter)
	return declarations, reporter.Err()
}

func tableOf(schema *dsl.Schema) table {
	t := table{name: schema.Name.Upper(), isParameters: schema.Keyword.Is("parameters")}
	for _, declared := range schema.Columns {
		c := column{
			kind:       declared.Type.Lower(),
			isKey:      declared.Role != nil && !declared.Role.Is("secret"),
			mayBeEmpty: declared.Optional || declared.Role != nil && declared.Role.Is("match"),
		}
		for _, value := range declared.Arguments {
			c.arguments = append(c.arguments, value.Upper())
		}
		// A range is two columns, and one key.
		for name := range strings.SplitSeq(declared.Name.Lower(), "..") {
			c.name = name
			t.columns = append(t.columns, c)
			c.isKey = false
		}
	}
	return t
}

// enumType names the Go type of an enum column.
func (t table) enumType(c column) string {
	shared, isShared := sharedEnums[strings.Join(c.arguments, " ")]
	switch {
	case isShared:
		return shared
	case t.isParameters:
		return exported(c.name)
	}
	return t.name + exported(c.name)
}
