package rules

import (
	"slices"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/dsl"
)

func TestACommandAfterASemicolonIsNeverLost(t *testing.T) {
	for line, isRefused := range map[string]bool{
		"POS 20;DEL": true, "POS 20; DEL": true, "DEL 20 ; DEL 21": true, ">COUNT ; DEL 20": true, ">Y;DEL 20": true,
		"TABLE OFR2; DEL 20": true, "% one; two": false,
	} {
		text := "TABLE OFRT\nADD 20 S D A $\nADD 21 S D B $\n" + line + "\nY\n"
		imported, err := Import(&dsl.File{Text: text}, ImportOptions{})
		refuses := func(n ImportNote) bool {
			return n.Unreadable && n.Line == 4 && strings.Contains(n.Message, "semicolon")
		}
		if err != nil || slices.ContainsFunc(imported.Notes, refuses) != isRefused {
			t.Errorf("%s: %v, %v", line, imported.Notes, err)
		}
	}
}
