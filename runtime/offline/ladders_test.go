package offline

import (
	"os"
	"regexp"
	"strings"
	"testing"

	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func TestTheManualsLaddersAreCurrent(t *testing.T) {
	suite, err := Load("../../examples/release-link")
	Must(t, err)
	for name, title := range map[string]string{"redirect": "^redirect: the first", "third-party": "^third party: the reference", "callback": "^callback: the request"} {
		drawn, err := os.ReadFile("../../docs/ladders/" + name + ".svg")
		Must(t, err)
		if r := suite.Run(Options{Run: regexp.MustCompile(title)})[0]; strings.TrimSpace(r.Ladder.SVG(r.Title)) != strings.TrimSpace(string(drawn)) {
			t.Errorf("docs/ladders/%s.svg is stale; draw it with: cordboard test examples/release-link --run '%s' --svg FOLDER", name, title)
		}
	}
}
