package rules

import (
	"fmt"
	"slices"

	"github.com/cordboard/cordboard/dsl"
)

// linter finds what is legal but wrong. It reports only what it can prove, apart from the capture of
// emergency calls, where it reports what it cannot rule out.
type linter struct {
	*compiler  // to compile the parts of conditions
	findings   dsl.Reporter
	allowances allowances
	warned     map[finding]bool
}

type finding struct {
	code string
	at   dsl.Pos
}

// Lint returns the warnings that the policy's text gives, and that it has not silenced. offline.Lint adds
// those that only a call through the engine shows.
func (p *Policy) Lint() dsl.Diagnostics { return p.LintWith(func(*EmergencyCheck) {}) }

// LintWith is Lint, with the findings of a check that follows emergency calls.
func (p *Policy) LintWith(followCalls func(*EmergencyCheck)) dsl.Diagnostics {
	l := &linter{
		compiler:   newCompiler(nil),
		findings:   dsl.Reporter{Files: p.files},
		allowances: allowances{files: p.files, byFile: map[string][]allowance{}},
		warned:     map[finding]bool{},
	}
	l.policy = p
	// Emergency calls go first, so that the limit on warnings never hides one of theirs.
	emergency := newEmergencyCheck(l)
	emergency.findCaptures()
	followCalls(emergency)
	emergency.findHiddenCaptures()
	for _, d := range p.doubts {
		l.warn(d.code, d.message, d.places...)
	}
	for _, at := range Points() {
		for _, set := range []*RuleSet{p.Rules(at), p.Triggers(at), p.Notices(at)} {
			l.findUnreachableRules(set, at)
			l.findShadowedRules(set)
		}
	}
	l.findRouteFaults()
	l.findRowFaults()
	warnings := append(dsl.Diagnostics{}, l.findings.Diagnostics()...)
	for i := range warnings {
		warnings[i].Warning = true
	}
	return warnings
}

// wants reports whether a finding at the first of the places would be shown. It is not if one of its kind
// stands there already, or if `# allow: CODE` covers any of the places.
func (l *linter) wants(code string, places ...dsl.Pos) bool {
	return !l.findings.Full() && !l.warned[finding{code, places[0]}] && !l.allowances.cover(code, places)
}

func (l *linter) warn(code, message string, places ...dsl.Pos) {
	if l.wants(code, places...) {
		l.warned[finding{code, places[0]}] = true
		l.findings.Report(places[0], code, message)
	}
}

func (l *linter) warnRow(code string, row Row, message string) {
	if int(row.index) < row.table.ownRows && !l.findings.Full() {
		l.warn(code, fmt.Sprintf("%s %s %s", row.table.Name, row.Key(), message), row.Pos(), row.Declared())
	}
}

// Declared is where the `table` line that holds the row was written.
func (r Row) Declared() dsl.Pos { return r.segment().declared }

func (l *linter) findUnreachableRules(set *RuleSet, at Point) {
	for i := range set.entries {
		e := &set.entries[i]
		if reason := l.whyNever(e, at); reason != "" {
			l.warn("unreachable-rule", fmt.Sprintf("%v can never match: %s", e.rule, reason), e.rule.Pos)
		}
	}
}

func (l *linter) whyNever(e *entry, at Point) string {
	if _, possible := reachOf(e.terms); !possible {
		return "its conditions contradict each other"
	}
	if e.rule.condition != nil {
		if value, isConstant := e.rule.condition.constant(); isConstant && !value.Truth {
			return "its condition is always false"
		}
	}
	for _, t := range e.terms {
		every := func(holds func(key) bool) bool {
			return !slices.ContainsFunc(t.keys, func(k key) bool { return !holds(k) })
		}
		only := func(direction Direction) bool {
			return every(func(k key) bool {
				return !k.prefix && l.policy.Trunk(k.text) != nil && l.policy.Trunk(k.text).Direction == direction
			})
		}
		switch early := at <= AnalysedInfo; {
		case t.field == trunkField && only(Outgoing):
			return "no call arrives on an outgoing trunk group"
		case t.field == outTrunkField && only(Incoming):
			return "no call leaves on an incoming trunk group"
		case t.field == outTrunkField && early && !t.holds(&Call{}):
			return fmt.Sprintf("at %v no outgoing trunk group is chosen yet", at)
		case t.field == causeField && (early || at == TermAttemptAuthorized || at == TAnswer || at == OAnswer) && !t.holds(&Call{}):
			return fmt.Sprintf("at %v a call has no cause", at)
		}
	}
	return ""
}
