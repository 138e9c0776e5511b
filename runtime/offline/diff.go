package offline

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
)

const (
	// mostCandidates is how many calls one diff derives.
	mostCandidates = 50_000
	mostGroups     = 200
)

// Diff is what changes for calls between two policies.
type Diff struct {
	// Changes counts the rows, rules and blocks that differ.
	Changes int `json:"changes"`
	// Tried counts the calls that were put through both, and Changed those that came out differently.
	Tried   int     `json:"tried"`
	Changed int     `json:"changed"`
	Groups  []Group `json:"groups"`
	// Unseen says what the comparison could not see.
	Unseen []string `json:"unseen"`
}

// Group is the calls that change in one way, for one reason.
type Group struct {
	Cause string `json:"cause"`
	Calls int    `json:"calls"`
	// Example is one of them. Course is what the far ends did with it.
	Example Query  `json:"example"`
	Course  Course `json:"course"`
	Old     Way    `json:"old"`
	New     Way    `json:"new"`
}

// Way is what one policy does with a call.
type Way struct {
	// Summary lists the trunk groups that it is offered to, and the causes of the releases.
	Summary  string      `json:"summary"`
	Steps    []TraceStep `json:"steps"`
	Messages []Outcome   `json:"messages"`
}

type differ struct {
	Diff
	both    [2]*rules.Policy
	tracers map[time.Time][2]*tracer
	groups  map[string]int
	tried   map[string]bool
	blamed  map[string]bool // subjects that some call has changed for
	changed map[string]bool // rules, blocks and rows that differ
}

// Compare derives calls from the boundaries of what changed, and puts them through both policies. If
// captured is not nil, its IAMs are tried in their place.
func Compare(before, after *rules.Policy, captured iter.Seq[mtp3.Message]) Diff {
	d := &differ{
		Diff: Diff{Groups: []Group{}, Unseen: []string{}}, both: [2]*rules.Policy{before, after}, tracers: map[time.Time][2]*tracer{},
		groups: map[string]int{}, tried: map[string]bool{}, blamed: map[string]bool{}, changed: map[string]bool{},
	}
	changes := rules.Compare(before, after)
	for _, c := range changes {
		d.changed[c.String()] = true
	}
	switch d.Changes = len(changes); {
	case captured != nil:
		d.replay(captured)
	case len(changes) > 0:
		d.derive(changes)
	}
	d.noteUnseen(changes)
	slices.SortStableFunc(d.Groups, func(a, b Group) int { return b.Calls - a.Calls })
	return d.Diff
}

func (d *differ) replay(captured iter.Seq[mtp3.Message]) {
	strangers := 0
	for m := range captured {
		q, isIAM := Captured(d.both[1], m)
		if old, _ := Captured(d.both[0], m); q.Trunk == "" {
			q = old
		}
		if isIAM && q.Trunk != "" {
			d.try(candidate{Query: q, course: Congested})
		} else if isIAM && m.OPC != mtp3.PointCode(d.both[0].Office.PointCode) {
			strangers++
		}
	}
	if strangers > 0 {
		d.Unseen = append(d.Unseen, fmt.Sprintf("%d IAMs of the capture come from point codes that no trunk group leads to", strangers))
	}
}

func (d *differ) derive(changes []rules.Change) {
	g, courses := newGenerator(d.both), []Course{Congested}
	run := func(probes []rules.Probe, course Course) {
		for _, probe := range probes {
			for _, c := range g.candidates(probe, course) {
				if key := fmt.Sprint(c.Query, c.course, c.cause); !d.tried[key] && len(d.tried) < mostCandidates {
					d.tried[key] = true
					d.try(c)
				}
			}
		}
	}
	// Rules go before rows, and the rows in an even spread, in case there are more than can be tried.
	const callsPerRow = 4
	rows, stride := 0, 1+len(changes)*callsPerRow/mostCandidates
	for _, isRow := range []bool{false, true} {
		for _, c := range changes {
			if isRow != (c.Key != "") || len(d.tried) == mostCandidates {
				continue
			}
			if rows++; isRow && rows%stride != 0 {
				continue
			}
			run(c.Probes, Congested)
			if course, special := courseOfPoint[c.Point]; special {
				run(c.Probes, course)
			}
			if c.Subject == "CAUSEMAP" {
				run([]rules.Probe{{"cause": {c.Key}}}, Busy)
			}
		}
	}
	for _, p := range d.both {
		for _, r := range p.AllRules() {
			if course, special := courseOfPoint[r.Point]; special && !slices.Contains(courses, course) {
				courses = append(courses, course)
			}
		}
		for _, course := range courses {
			run(p.Samples(), course)
			run(p.RuleSamples(), course)
		}
	}
	if stride > 1 || len(d.tried) == mostCandidates {
		d.Unseen = append(d.Unseen, fmt.Sprintf("there is more to try than the limit of %d calls, so they are a sample", mostCandidates))
	}
}

func (d *differ) try(c candidate) {
	const mostClocks = 64
	if _, made := d.tracers[c.At]; !made {
		if len(d.tracers) == mostClocks {
			clear(d.tracers)
		}
		d.tracers[c.At] = [2]*tracer{newTracer(d.both[0], c.At), newTracer(d.both[1], c.At)}
	}
	var ways [2]Way
	for side, t := range d.tracers[c.At] {
		if d.both[side].Trunk(c.Trunk) == nil {
			ways[side].Summary = "no such trunk group"
			continue
		}
		messages, err := t.follow(c)
		if err != nil { // no IAM can have these values
			return
		}
		ways[side] = Way{summarize(messages), t.steps, messages}
	}
	d.Tried++
	if slices.EqualFunc(ways[0].Messages, ways[1].Messages, func(a, b Outcome) bool { return a.Trunk == b.Trunk && a.Octets == b.Octets }) {
		return
	}
	d.Changed++
	cause := d.blame(c, ways)
	key := fmt.Sprint(cause, ways[0].Summary, "/", ways[1].Summary)
	if _, known := d.groups[key]; !known && len(d.Groups) < mostGroups {
		d.groups[key], d.Groups = len(d.Groups), append(d.Groups, Group{cause, 0, c.Query, c.course, ways[0], ways[1]})
	}
	if i, known := d.groups[key]; known {
		d.Groups[i].Calls++
	}
}

// blame names what makes a call differ: a changed rule that matched, or else the first changed row
// whose table both policies consulted, or else any other change on its way.
func (d *differ) blame(c candidate, ways [2]Way) string {
	name := func(s TraceStep) string {
		key, _, _ := strings.Cut(s.Detail, "  ")
		if d.changed[s.Subject+" "+key] {
			return s.Subject + " " + key
		}
		return s.Subject
	}
	cause, weight := "a parameter, or a row that is gone", 0
	if d.changed["trunk "+c.Trunk] {
		cause = "trunk " + c.Trunk
	}
	for _, side := range []int{1, 0} {
		for _, s := range ways[side].Steps {
			if s.Outcome != rules.Matched || !d.changed[name(s)] {
				continue
			}
			d.blamed[s.Subject] = true
			w := 1
			switch twin := slices.IndexFunc(ways[1-side].Steps, func(o TraceStep) bool { return o.Outcome == rules.Matched && name(o) == name(s) }); {
			case twin >= 0 && ways[1-side].Steps[twin].Detail == s.Detail:
			case strings.HasPrefix(s.Subject, "rule ") || strings.HasPrefix(s.Subject, "trigger ") || strings.HasPrefix(s.Subject, "service "):
				w = 4
			case twin < 0 && !slices.ContainsFunc(ways[1-side].Steps, func(o TraceStep) bool { return o.Subject == s.Subject && o.Outcome == rules.Missed }):
				w = 2
			default:
				w = 3
			}
			if w > weight {
				cause, weight = s.Subject, w
			}
		}
	}
	d.blamed[cause] = true
	return cause
}

func (d *differ) noteUnseen(changes []rules.Change) {
	const listed = 20
	var silent []string
	for _, c := range changes {
		if !d.blamed[c.Subject] {
			silent = append(silent, c.String())
		}
	}
	if len(silent) > listed {
		silent = append(silent[:listed], fmt.Sprintf("%d more", len(silent)-listed))
	}
	if len(silent) > 0 {
		d.Unseen = append(d.Unseen, "these differ, and no call that was tried shows it: "+strings.Join(silent, "; "))
	}
	if len(d.Groups) == mostGroups {
		d.Unseen = append(d.Unseen, fmt.Sprintf("only the first %d groups are listed", mostGroups))
	}
	if len(changes) > 0 {
		d.Unseen = append(d.Unseen,
			"timers, limits, links and circuit counts, which no single call on an idle node meets",
			"values that a condition computes, rather than compares with a literal or looks up in a table")
	}
}
