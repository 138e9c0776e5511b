package rules

import (
	"reflect"
	"slices"
	"time"

	"github.com/expr-lang/expr/ast"
)

// likelihood says whether a rule matches a call of which little is known: whether it is an emergency, and
// perhaps its called number.
type likelihood uint8

const (
	never likelihood = iota
	perhaps
	always
)

var emergencyField = fieldNamed("emergency")

// conditionParts runs the parts of conditions that need no more than is known. It compiles each part once.
type conditionParts struct {
	compiler  *compiler
	evaluator Evaluator
	parts     map[*expression]*conditionPart
}

// conditionPart is an and, an or or a not of other parts, or else a test.
type conditionPart struct {
	operator    string
	operands    []*conditionPart
	test        *expression // nil if it reads what is never known
	readsCalled bool
}

// likelihood takes an empty called number as unknown.
func (p *conditionParts) likelihood(e *entry, call Call) likelihood {
	chance := always
	for i := range e.terms {
		switch t := &e.terms[i]; {
		case t.field != calledField || call.Called == "":
			chance = perhaps
		case !t.holds(&call):
			return never
		}
	}
	if e.rule.condition == nil {
		return chance
	}
	return min(chance, p.likelihoodOfCondition(e.rule.condition, call))
}

func (p *conditionParts) likelihoodOfCondition(condition *expression, call Call) likelihood {
	if p.parts[condition] == nil {
		k := &checker{compiler: p.compiler}
		p.parts[condition] = k.split(k.parse(condition.text))
	}
	return p.likelihoodOf(p.parts[condition], &call)
}

func (k *checker) split(node ast.Node) *conditionPart {
	switch n := node.(type) {
	case nil:
		return &conditionPart{}
	case *ast.UnaryNode:
		return &conditionPart{operator: "not", operands: []*conditionPart{k.split(n.Node)}}
	case *ast.BinaryNode:
		if isConjunction(n) {
			return &conditionPart{operator: "and", operands: []*conditionPart{k.split(n.Left), k.split(n.Right)}}
		}
		if isDisjunction(n) {
			return &conditionPart{operator: "or", operands: []*conditionPart{k.split(n.Left), k.split(n.Right)}}
		}
	}
	if !k.policy.needsOnlyCalled(node) {
		return &conditionPart{}
	}
	test := k.convert(k.check(node), reflect.Bool)
	if test == nil {
		return &conditionPart{}
	}
	return &conditionPart{test: k.expression(test, k.source), readsCalled: slices.Contains(fieldsIn(node), calledField)}
}

// needsOnlyCalled reports whether a tree reads nothing but the called number, call.emergency and the
// policy's own rows. A service's variables and data are never known.
func (p *Policy) needsOnlyCalled(root ast.Node) bool {
	return !slices.ContainsFunc(nodesOf(root), func(node ast.Node) bool {
		if name, isName := node.(*ast.IdentifierNode); isName && name.Value != "call" {
			t := p.Table(name.Value)
			return t == nil || t.isData
		}
		f := fieldAt(node)
		return f != nil && f != calledField && f != emergencyField
	})
}

func (p *conditionParts) likelihoodOf(part *conditionPart, call *Call) likelihood {
	switch part.operator {
	case "not":
		return always - p.likelihoodOf(part.operands[0], call)
	case "and":
		return min(p.likelihoodOf(part.operands[0], call), p.likelihoodOf(part.operands[1], call))
	case "or":
		return max(p.likelihoodOf(part.operands[0], call), p.likelihoodOf(part.operands[1], call))
	}
	if part.test == nil || part.readsCalled && call.Called == "" {
		return perhaps
	}
	value, _ := p.evaluator.run(part.test, call, time.UTC) // a failure does not match
	if value.Truth {
		return always
	}
	return never
}
