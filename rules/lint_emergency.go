package rules

import (
	"fmt"
	"slices"

	"github.com/cordboard/cordboard/dsl"
)

// EmergencyCheck is the part of the linter that guards the numbers of EMERGNUM. By itself it reads the rules,
// for what no single call shows. It lends what it knows to a check that places calls.
type EmergencyCheck struct {
	linter  *linter
	effort  effort
	sets    []calledIndex
	parts   conditionParts
	entries map[*Rule][]*entry
	prober  *prober
}

// setupPoints are those that a call meets before it leaves.
var setupPoints = []Point{OriginationAttemptAuthorized, CollectedInfo, AnalysedInfo, TermAttemptAuthorized}

func newEmergencyCheck(l *linter) *EmergencyCheck {
	c := &EmergencyCheck{
		linter:  l,
		parts:   conditionParts{compiler: l.compiler, parts: map[*expression]*conditionPart{}},
		entries: map[*Rule][]*entry{},
		prober:  newProber(l.policy),
	}
	for e := range l.policy.allEntries() {
		c.entries[e.rule] = append(c.entries[e.rule], e)
	}
	size := l.policy.Table("EMERGNUM").Len()
	for _, at := range setupPoints {
		for _, set := range []*RuleSet{l.policy.Rules(at), l.policy.Triggers(at)} {
			c.sets = append(c.sets, c.indexByCalled(set))
			size += len(set.entries)
		}
	}
	c.effort = effortFor(size)
	return c
}

// Warn reports a finding at the first of the places, unless a comment allows it at any of them. A place
// gets only the first finding of each code.
func (c *EmergencyCheck) Warn(code, message string, places ...dsl.Pos) {
	c.linter.warn(code, message, places...)
}

// Wants reports whether Warn would show a finding.
func (c *EmergencyCheck) Wants(code string, places ...dsl.Pos) bool {
	return c.linter.wants(code, places...)
}

// SinglesOut reports whether a rule tells an emergency number from its neighbour, and so means to handle it.
func (c *EmergencyCheck) SinglesOut(r *Rule, number string) bool {
	last := len(number) - 1
	neighbour := Call{Called: number[:last] + stepDigits(number[last:], 1)}
	for range 9 {
		if _, listed := c.linter.policy.Table("EMERGNUM").Find(neighbour.Called); !listed {
			break
		}
		neighbour.Called = number[:last] + stepDigits(neighbour.Called[last:], 1)
	}
	return !slices.ContainsFunc(c.entries[r], func(e *entry) bool { return c.parts.likelihood(e, neighbour) != never })
}

// Verb is what the rule decides, after its assignments.
func (r *Rule) Verb() Verb { return r.actions.decision.Verb }

// Probes describes the callers and the times that bring a call to a number to a service, or give it a
// carrier or another nature. What then becomes of the call cannot be read from the rule.
func (c *EmergencyCheck) Probes(number string) (probes []Probe) {
	const explored = 4 // of a service's triggers get all its probes, and the rest one call each
	triggers := map[*Service]int{}
	c.eachRuleMet(number, func(e *entry) {
		switch service := e.rule.service(); {
		case service != nil && triggers[service] == explored:
			probes = append(probes, firstCallOf(e))
		case service != nil:
			triggers[service]++
			probes = append(probes, c.prober.ofEntry(e, nil))
		case e.rule.sets(fieldNamed("carrier")) || e.rule.sets(natureField) || e.rule.redirects():
			probes = append(probes, c.prober.ofEntry(e, nil))
		}
	})
	return probes
}

func firstCallOf(e *entry) Probe {
	probe := Probe{}
	for _, t := range e.terms {
		probe[t.field.name] = []string{t.keys[0].text}
	}
	return probe
}

func (r *Rule) sets(f *field) bool { return r.actions.changes([]term{{field: f}}) }

func (r *Rule) redirects() bool {
	return r.Verb() == Route || r.Verb() == Connect || r.sets(calledField)
}

func (c *EmergencyCheck) findCaptures() {
	for row := range c.linter.policy.Table("EMERGNUM").Rows() {
		number := row.Key()
		c.findWiderCode(number)
		c.eachRuleMet(number, func(e *entry) {
			r := e.rule
			captures := r.Verb() == Release || r.redirects() && !c.SinglesOut(r, number)
			if captures && c.Wants("captures-emergency", r.Pos) {
				c.Warn("captures-emergency", fmt.Sprintf("%v can capture calls to %s; add !call.emergency to its condition", r, number), r.Pos)
			}
		})
	}
}

func (c *EmergencyCheck) findWiderCode(number string) {
	row, found := c.linter.policy.Table("HNPACODE").Find(number)
	if found && row.Key() != number && len(number) >= row.Get("mindigs").Int {
		c.linter.warnRow("captures-emergency", row, fmt.Sprintf("also routes the emergency number %s; give that a row of its own", number))
	}
}

// eachRuleMet visits the entries that some call to a number may match before it leaves.
func (c *EmergencyCheck) eachRuleMet(number string, visit func(*entry)) {
	if c.effort.exhausted() {
		return
	}
	for _, set := range c.sets {
		for _, position := range set.candidates(number) {
			c.effort.spend(1)
			e := &set.entries[position]
			chance := c.parts.likelihood(e, Call{Called: number, Emergency: true})
			if chance != never {
				visit(e)
			}
			if chance == always && e.rule.Verb() != Continue && e.rule.Verb() != Ask {
				break
			}
		}
	}
	if c.effort.exhausted() {
		message := fmt.Sprintf("the rules were read for the emergency numbers only as far as %s, at the limit of %s", number, effortMessage)
		c.Warn("incomplete-check", message, c.linter.policy.Office.Pos)
	}
}

// calledIndex has the entries of a set that an emergency call may match, by what they ask of its number.
type calledIndex struct {
	entries []entry
	byKey   map[key][]int
}

// anyNumber is the key of an entry that has no term on the called number.
var anyNumber = key{prefix: true}

func (c *EmergencyCheck) indexByCalled(set *RuleSet) calledIndex {
	index := calledIndex{set.entries, map[key][]int{}}
	for position := range set.entries {
		e := &set.entries[position]
		calls, possible := reachOf(e.terms)
		if e.rule.escapable || !possible || c.parts.likelihood(e, Call{Emergency: true}) == never {
			continue
		}
		keys := []key{anyNumber}
		if t := calls.on(calledField); t != nil {
			keys = t.keys
		}
		for _, k := range keys {
			index.byKey[k] = append(index.byKey[k], position)
		}
	}
	return index
}

// candidates returns positions in running order.
func (x calledIndex) candidates(number string) []int {
	positions := slices.Clone(x.byKey[key{text: number}])
	for length := range len(number) + 1 {
		positions = append(positions, x.byKey[key{text: number[:length], prefix: true}]...)
	}
	slices.Sort(positions)
	return positions
}
