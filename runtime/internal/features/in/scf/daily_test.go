package scf_test

import (
	"slices"
	"testing"
	"time"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/features"
	"github.com/cordboard/cordboard/runtime/internal/sim"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func TestARestartNeitherRepeatsADailyTaskNorLosesOneUnnoticed(t *testing.T) {
	p, err := rules.CompileFiles(dsl.FilesOf(map[string]string{"p.cord": "office A { point_code 1-1-1 }\nservice s { start daily 07:00; log \"ran\" }"}))
	Must(t, err)
	seven := engine.At(time.Date(2026, time.May, 4, 7, 0, 0, 0, time.UTC))
	for name, c := range map[string]struct {
		stops, starts time.Duration // from 07:00
		want          []string      // until noon
	}{
		"down before its time":       {-time.Hour, -time.Minute, []string{"SCF100"}},
		"down at its time":           {-time.Minute, 5 * time.Minute, []string{"SCF100"}},
		"down for hours":             {-time.Minute, 3 * time.Hour, []string{"SCF101"}},
		"up with the clock set back": {time.Minute, -time.Hour, []string{"SCF100"}},
		"up with a clock put right":  {100 * time.Hour, -time.Hour, slices.Repeat([]string{"SCF100"}, 6)},
	} {
		n := sim.NewNode(seven.Add(-2*time.Hour), p, nil)
		n.Advance(seven.Add(c.stops))
		n.Sync()
		n.Exchange = features.New(seven.Add(c.starts), n) // only for its clock
		Must(t, n.Restart())
		n.Advance(seven.Add(5 * time.Hour))
		var got []string
		for _, l := range n.Logs {
			got = append(got, l.Name)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: the logs are %v, not %v", name, got, c.want)
		}
	}
}
