package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var fencedBlock = regexp.MustCompile("(?s)(?:`([^`\n]+)`:\n\n)?```(\\w+)\n(.*?)```")

// TestTutorial does what the tutorial says. A block that follows a `name`: is that file. In a console
// block, each line after a command must be in its output, and "(exit status 1)" must be true.
func TestTutorial(t *testing.T) {
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	var script, files strings.Builder
	for i, block := range fencedBlock.FindAllStringSubmatch(string(page), -1) {
		name := block[1]
		if block[2] != "console" {
			fmt.Fprintf(&script, "cp block%d %s\n", i, name)
			fmt.Fprintf(&files, "-- block%d --\n%s", i, block[3])
			continue
		}
		for _, exchange := range strings.Split("\n"+block[3], "\n$ ")[1:] {
			command, shown, _ := strings.Cut(exchange, "\n")
			shown, fails := strings.CutSuffix(strings.TrimSpace(shown), "(exit status 1)")
			fmt.Fprintf(&script, "%sexec sh -c '(%s) 2>&1'\n", map[bool]string{true: "! "}[fails], command)
			for line := range strings.Lines(shown) {
				if words := strings.Fields(regexp.QuoteMeta(strings.ReplaceAll(line, "'", "''"))); len(words) > 0 {
					fmt.Fprintf(&script, "stdout '%s'\n", strings.ReplaceAll(strings.Join(words, " +"), `\.\.\.`, ".*"))
				}
			}
		}
	}
	params := scriptParams()
	params.Files = []string{filepath.Join(t.TempDir(), "tutorial.txtar")}
	if err := os.WriteFile(params.Files[0], []byte(script.String()+files.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, params)
}
