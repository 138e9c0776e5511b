package mask

import (
	"errors"
	"log/slog"
	"strings"
	"testing"
)

func TestTextHidesLinesAndNothingElse(t *testing.T) {
	for text, want := range map[string]string{
		"called 6193300142  lrn 3300142F": "called 619330XXXX  lrn 330XXXXF",
		"+1 (619) 330-0142, or 330-0142":  "+1 (619) 330-XXXX, or 330-XXXX",
		"card 61922001004321":             "card 6192200XXXXXXX",
		"03 10 16 39 03 10 24":            "(masked)",
		"619330 245-16-1 80 90 A2":        "619330 245-16-1 80 90 A2",
		"hash c455123456789fd 2026-12-20": "hash c455123456789fd 2026-12-20",
	} {
		if got := Text(text); got != want {
			t.Errorf("%q became %q", text, got)
		}
	}
}

func TestEveryPartOfALogLineIsMasked(t *testing.T) {
	var line strings.Builder
	slog.New(Logs(slog.NewJSONHandler(&line, nil))).With("a", "6193300142").WithGroup("g").
		Info("6193300142", "error", errors.New("6193300142"), slog.Group("h", "b", "6193300142"), "numbers", 10_000_000)
	if got := line.String(); strings.Count(got, "619330XXXX") != 4 || !strings.Contains(got, `"numbers":10000000`) {
		t.Error(got)
	}
}
