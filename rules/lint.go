package rules

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// linter finds what is legal but wrong. It reports only what it can prove, apart from the capture of
// emergency calls, where it reports what it cannot rule out.
type linter struct {
	*compiler // to compile the parts of conditions
	findings  dsl.Reporter
}

// Lint returns the warnings that the policy has not silenced.
func (p *Policy) Lint() dsl.Diagnostics {
	l := &linter{compiler: newCompiler(nil), findings: dsl.Reporter{Files: p.files}}
	l.policy = p
	for _, at := range Points() {
		for _, set := range []*RuleSet{p.Rules(at), p.Triggers(at), p.Notices(at)} {
			l.findUnreachableRules(set, at)
			l.findShadowedRules(set)
		}
	}
	l.findEmergencyCaptures()
	l.findRouteFaults()
	l.findRowFaults()
	warnings := append(dsl.Diagnostics{}, l.findings.Diagnostics()...)
	for i := range warnings {
		warnings[i].Warning = true
	}
	return warnings
}

var allowance = regexp.MustCompile(`#\s*allow:?\s+([a-z, -]+)`)

// warn reports a finding, unless `# allow: CODE` ends or stands above the line of any of the places.
func (l *linter) warn(code, message string, places ...dsl.Pos) {
	for _, at := range places {
		text := l.policy.files[at.File].Text
		start := strings.LastIndexByte(text[:at.Offset], '\n') + 1
		line, _, _ := strings.Cut(text[start:], "\n")
		above := strings.TrimSpace(text[strings.LastIndexByte(text[:max(start-1, 0)], '\n')+1 : start])
		if !strings.HasPrefix(above, "#") {
			above = ""
		}
		for _, match := range allowance.FindAllStringSubmatch(above+"\n"+line, -1) {
			if slices.Contains(strings.Fields(strings.ReplaceAll(match[1], ",", " ")), code) {
				return
			}
		}
	}
	l.findings.Report(places[0], code, message)
}

func (l *linter) warnRow(code string, row Row, message string) {
	if int(row.index) < row.table.ownRows && !l.findings.Full() {
		l.warn(code, fmt.Sprintf("%s %s %s", row.table.Name, row.Key(), message), row.Pos(), row.segment().declared)
	}
}

func (l *linter) findUnreachableRules(set *RuleSet, at Point) {
	for i := range set.entries {
		e := &set.entries[i]
		if reason := l.whyNever(e, at); reason != "" {
			l.warn("unreachable-rule", fmt.Sprintf("%v can never match: %s", e.rule, reason), e.rule.Pos)
		}
	}
}

func (l *linter) whyNever(e *entry, at Point) string {
	if disjoint(e.terms, e.terms) {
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

// findShadowedRules looks for a rule that an earlier one always decides ahead of.
func (l *linter) findShadowedRules(set *RuleSet) {
	assigning := slices.DeleteFunc(slices.Clone(set.rules), func(r *Rule) bool { return len(r.actions.assignments) == 0 })
	shadowed, entries := map[*Rule]map[*entry]bool{}, map[*Rule]int{}
	for i := range set.entries {
		entries[set.entries[i].rule]++
	}
	l.overlappingPairs(set.entries, func(first, second *entry) {
		a, b := first.rule, second.rule
		if a.actions.decision.Verb == Continue || a.Query != nil || a.actions.number != nil && !a.actions.number.isConstant() ||
			a.condition != nil && (a.condition != b.condition || len(assigning) > 0) || !implies(second.terms, first.terms) ||
			slices.ContainsFunc(assigning, func(r *Rule) bool { return r.actions.changes(first.terms) }) || shadowed[b][second] {
			return
		}
		if shadowed[b] == nil {
			shadowed[b] = map[*entry]bool{}
		}
		if shadowed[b][second] = true; len(shadowed[b]) == entries[b] {
			l.warn("shadowed-rule", fmt.Sprintf("%v never runs: %v, at %s, decides all its calls first", b, a, l.findings.Where(a.Pos)), b.Pos)
		}
	})
}

// implies reports whether every call that meets the narrow terms meets the wide ones.
func implies(narrow, wide []term) bool {
	return !slices.ContainsFunc(wide, func(w term) bool {
		return !slices.ContainsFunc(narrow, func(n term) bool {
			return n.field == w.field && !slices.ContainsFunc(n.keys, func(k key) bool {
				return !slices.ContainsFunc(w.keys, func(cover key) bool { return cover.matches(k.text) && (cover.prefix || !k.prefix) })
			})
		})
	})
}
