package main

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
)

// standardFile is a file of rules/std.
type standardFile struct {
	*dsl.File
	declarations []dsl.Declaration
}

func readStandard(t *testing.T) (files []standardFile) {
	t.Helper()
	folder := os.DirFS(path.Join(moduleRoot, "rules", "std"))
	names, _ := fs.Glob(folder, "*.cord") // the pattern is sound
	for _, name := range names {
		file, err := rules.ReadFile(folder, name)
		if err != nil {
			t.Fatal(err)
		}
		reporter := dsl.Reporter{Files: dsl.Files{name: file}}
		files = append(files, standardFile{file, dsl.Parse(file, &reporter)})
		if reporter.Err() != nil {
			t.Fatal(reporter.Err())
		}
	}
	return files
}

func tableReference(t *testing.T) string {
	t.Helper()
	files, p := readStandard(t), newPage("Standard tables", "[rules/std](../../rules/std)")
	p.add("[The language](../language.md#schemas) explains the types and the kinds of key. A column with no default must be given,\n" +
		"unless it is optional or a `match` column. A parameter table takes rows of `parmname` and `parmval`.")
	var index [][]string
	standardRows := map[string][]string{}
	for _, f := range files {
		var links []string
		for _, d := range f.declarations {
			if d.Schema != nil {
				links = append(links, linkTo(d.Schema.Name.Upper()))
			} else if d.Table != nil {
				name := d.Table.Name.Upper()
				standardRows[name] = append(standardRows[name], f.above(d.Start), "```\n"+f.Text[d.Start:d.End+1]+"\n```")
			}
		}
		index = append(index, []string{linkTo(f.topic()), strings.Join(links, ", ")})
	}
	p.table([]string{"File", "Tables"}, index)
	for _, f := range files {
		p.add("## "+f.topic(), f.introduction())
		for _, d := range f.declarations {
			if d.Schema == nil {
				continue
			}
			name := d.Schema.Name.Upper()
			p.add("### "+name, f.above(d.Start))
			f.columns(p, d.Schema)
			if standardRows[name] != nil {
				p.add("Its standard rows:")
				p.add(standardRows[name]...)
			}
		}
	}
	return p.String()
}

func (f standardFile) topic() string { return strings.TrimSuffix(f.Name, ".cord") }

func (f standardFile) columns(p *page, s *dsl.Schema) {
	var rows [][]string
	for _, c := range s.Columns {
		name, role, kind, usual := c.Name.Text, "", c.Type.Text, ""
		if c.Role != nil {
			role = c.Role.Text
		}
		var arguments []string
		for _, argument := range c.Arguments {
			arguments = append(arguments, argument.String())
		}
		if len(arguments) > 0 {
			kind += "(" + strings.Join(arguments, ", ") + ")"
		}
		kind = code(kind)
		if c.Type.Is("ref") {
			kind = "a row of " + linkTo(c.Arguments[0].Upper())
		}
		if c.Default != nil {
			usual = code(c.Default.String())
		} else if c.Optional {
			usual = "optional"
		}
		notes := ""
		if at := c.Name.Pos.Offset; !strings.Contains(f.Text[f.lineStart(at):at], "{") {
			notes = strings.TrimSpace(strings.ReplaceAll(f.above(at), "\n", " ") + " " + f.beside(at))
		}
		rows = append(rows, []string{code(name), role, kind, usual, notes})
	}
	first := "Column"
	if s.Keyword.Is("parameters") {
		first = "Parameter"
	}
	p.table([]string{first, "Role", "Type", "Default", "Notes"}, rows)
}

func (f standardFile) lineStart(offset int) int {
	return strings.LastIndexByte(f.Text[:offset], '\n') + 1
}

// above returns the comment that ends on the line before a place.
func (f standardFile) above(offset int) string {
	var lines []string
	for _, line := range slices.Backward(slices.Collect(strings.Lines(f.Text[:f.lineStart(offset)]))) {
		text, isComment := strings.CutPrefix(strings.TrimSpace(line), "#")
		if !isComment {
			break
		}
		lines = slices.Insert(lines, 0, strings.TrimSpace(text))
	}
	return prose(strings.Join(lines, "\n"))
}

// beside returns the comment at the end of a place's line.
func (f standardFile) beside(offset int) string {
	line, _, _ := strings.Cut(f.Text[offset:], "\n")
	_, comment, _ := strings.Cut(line, " # ")
	return prose(comment)
}

// introduction is the comment that opens the file, if a blank line follows it.
func (f standardFile) introduction() string {
	return f.above(strings.Index(f.Text, "\n\n") + 1)
}
