package rules

import (
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"
)

// likelihood says whether a rule matches a call of which only the called number is known.
type likelihood uint8

const (
	never likelihood = iota
	perhaps
	always
)

var emergencyField = fieldNamed("emergency")

func (l *linter) findEmergencyCaptures() {
	numbers, codes := l.policy.Table("EMERGNUM"), l.policy.Table("HNPACODE")
	for i := range numbers.Len() {
		number := numbers.Row(i).Key()
		if row, found := codes.Find(number); found && (len(row.Cell(0).Text) < len(number) || row.Cell(0).Text != row.Cell(1).Text) &&
			len(number) >= row.Cell(codes.Column("mindigs")).Int {
			l.warnRow("captures-emergency", row, fmt.Sprintf("also routes the emergency number %s; give that a row of its own", number))
		}
		for _, at := range []Point{OriginationAttemptAuthorized, CollectedInfo, AnalysedInfo, TermAttemptAuthorized} {
			l.findCaptures(l.policy.Rules(at), number)
			l.findCaptures(l.policy.Triggers(at), number)
		}
	}
}

func (l *linter) findCaptures(set *RuleSet, number string) {
	// A rule that tells the emergency number from its neighbour means to handle it.
	neighbour := number[:len(number)-1] + string('0'+(number[len(number)-1]-'0'+1)%10)
	for i := range set.entries {
		e := &set.entries[i]
		if e.rule.escapable {
			continue
		}
		a, chance := &e.rule.actions, l.likelihood(e, Call{Called: number, Emergency: true})
		diverts := a.decision.Verb == Route || a.decision.Verb == Connect || slices.ContainsFunc(a.assignments, func(set assignment) bool { return set.field == calledField })
		if chance != never && (a.decision.Verb == Release || diverts && l.likelihood(e, Call{Called: neighbour}) != never) {
			l.warn("captures-emergency", fmt.Sprintf("%v can capture calls to %s; add !call.emergency to its condition", e.rule, number), e.rule.Pos)
		}
		if chance == always && a.decision.Verb != Continue && a.decision.Verb != Ask {
			return
		}
	}
}

func (l *linter) likelihood(e *entry, call Call) likelihood {
	chance := always
	for i := range e.terms {
		switch t := &e.terms[i]; {
		case t.field != calledField:
			chance = perhaps
		case !t.holds(&call):
			return never
		}
	}
	if e.rule.condition != nil {
		tree, _ := parser.Parse(e.rule.condition.text) // it has compiled
		chance = min(chance, l.likelihoodOf(tree.Node, call))
	}
	return chance
}

// likelihoodOf runs the parts of a condition that need no more than is known.
func (l *linter) likelihoodOf(node ast.Node, call Call) likelihood {
	switch n := node.(type) {
	case *ast.BinaryNode:
		switch n.Operator {
		case "&&", "and":
			return min(l.likelihoodOf(n.Left, call), l.likelihoodOf(n.Right, call))
		case "||", "or":
			return max(l.likelihoodOf(n.Left, call), l.likelihoodOf(n.Right, call))
		}
	case *ast.UnaryNode:
		return always - l.likelihoodOf(n.Node, call)
	}
	if ast.Find(node, func(n ast.Node) bool { f := fieldAt(n); return f != nil && f != calledField && f != emergencyField }) != nil {
		return perhaps
	}
	text := node.String()
	if l.programs[text] == nil {
		l.programs[text] = (&checker{compiler: l.compiler, source: text}).compile(text, reflect.Bool)
	}
	var e Evaluator
	if part := l.programs[text]; part == nil {
		return perhaps
	} else if value, _ := e.run(part, &call, time.UTC); value.Truth { // a failure does not match
		return always
	}
	return never
}
