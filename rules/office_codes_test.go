package rules

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestWhatCouldBeMisreadCompilesWithAWarning(t *testing.T) {
	for rows, want := range map[string]struct{ key, warnings string }{
		"619-330,1\n":                       {"619330", ""},
		"212-555,1\n":                       {"212555", "ambiguous-digits"},
		"619-660,1\n619-661,1\n619-330,1\n": {"619660", "ambiguous-digits"},
		"619330,1\n619331":                  {"619331", "cut-short"},
		"619330,1\n619331\n":                {"619331", ""},
		"619330\n619331":                    {"619331", ""},
	} {
		p, err := Compile(fstest.MapFS{
			"p.cord": {Data: []byte("office O { point_code 1-1-1 }\nschema T { prefix code digits\n n int default 0 }\ntable T from \"t.csv\"")},
			"t.csv":  {Data: []byte("code,n\n" + rows)},
		})
		if err != nil {
			t.Errorf("%q: %v", rows, err)
			continue
		}
		var warnings []string
		for _, w := range p.Lint() {
			warnings = append(warnings, w.Code)
		}
		if _, found := p.Table("T").Find(want.key); !found || strings.Join(warnings, " ") != want.warnings {
			t.Errorf("%q: found %t, with %v", rows, found, warnings)
		}
	}
}
