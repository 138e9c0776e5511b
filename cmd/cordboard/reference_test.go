package main

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const regenerate = "go test ./cmd/cordboard -run References -update"

var update = flag.Bool("update", false, "rewrite docs/reference")

func TestReferencesAreCurrent(t *testing.T) {
	for name, want := range map[string]string{"tables.md": tableReference(t), "commands.md": commandReference()} {
		path := filepath.Join(moduleRoot, "docs", "reference", name)
		if *update {
			if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := os.ReadFile(path); err != nil || string(got) != want {
			t.Errorf("docs/reference/%s is stale; run: %s", name, regenerate)
		}
	}
}

// page is Markdown, written a block at a time.
type page struct{ blocks []string }

func newPage(title, source string) *page {
	return &page{[]string{"# " + title, "This page is generated from " + source + " by `" + regenerate + "`."}}
}

func (p *page) add(blocks ...string) {
	p.blocks = append(p.blocks, slices.DeleteFunc(blocks, func(block string) bool { return block == "" })...)
}

// table leaves out the columns that are empty, and is nothing without rows.
func (p *page) table(header []string, rows [][]string) {
	var lines []string
	for _, row := range slices.Concat([][]string{header, slices.Repeat([]string{"---"}, len(header))}, rows) {
		line := "|"
		for i, cell := range row {
			if slices.ContainsFunc(rows, func(r []string) bool { return r[i] != "" }) {
				line += " " + strings.ReplaceAll(cell, "|", `\|`) + " |"
			}
		}
		lines = append(lines, line)
	}
	if len(rows) > 0 {
		p.add(strings.Join(lines, "\n"))
	}
}

func (p *page) String() string { return strings.Join(p.blocks, "\n\n") + "\n" }

// prose keeps Markdown from reading marks in plain text.
var prose = strings.NewReplacer("*", `\*`, "<", `\<`, "$", `\$`).Replace

func code(text string) string {
	if text == "" {
		return ""
	}
	return "`" + text + "`"
}

func linkTo(heading string) string {
	return "[" + heading + "](#" + strings.ReplaceAll(strings.ToLower(heading), " ", "-") + ")"
}
