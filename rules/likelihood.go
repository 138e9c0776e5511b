package rules

import (
	"reflect"
	"time"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"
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
	evaluator *Evaluator
	trees     map[*expression]ast.Node
	compiled  map[ast.Node]*expression
	entries   map[*Rule][]*entry
}

func newConditionParts(c *compiler) conditionParts {
	parts := conditionParts{c, &Evaluator{}, map[*expression]ast.Node{}, map[ast.Node]*expression{}, map[*Rule][]*entry{}}
	for _, at := range Points() {
		for _, set := range []*RuleSet{c.policy.Rules(at), c.policy.Triggers(at), c.policy.Notices(at)} {
			for i := range set.entries {
				e := &set.entries[i]
				parts.entries[e.rule] = append(parts.entries[e.rule], e)
			}
		}
	}
	return parts
}

func (p *conditionParts) entriesOf(r *Rule) []*entry { return p.entries[r] }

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
	condition := e.rule.condition
	if condition == nil {
		return chance
	}
	if p.trees[condition] == nil {
		tree, _ := parser.Parse(condition.text) // it has compiled
		p.trees[condition] = tree.Node
	}
	return min(chance, p.likelihoodOf(p.trees[condition], call))
}

func (p *conditionParts) likelihoodOf(node ast.Node, call Call) likelihood {
	switch n := node.(type) {
	case *ast.BinaryNode:
		switch n.Operator {
		case "&&", "and":
			return min(p.likelihoodOf(n.Left, call), p.likelihoodOf(n.Right, call))
		case "||", "or":
			return max(p.likelihoodOf(n.Left, call), p.likelihoodOf(n.Right, call))
		}
	case *ast.UnaryNode:
		return always - p.likelihoodOf(n.Node, call)
	}
	if fieldAt(node) == emergencyField {
		return certainly(call.Emergency)
	}
	isUnknown := func(n ast.Node) bool {
		f := fieldAt(n)
		return f != nil && f != emergencyField && (f != calledField || call.Called == "")
	}
	if ast.Find(node, isUnknown) != nil {
		return perhaps
	}
	part, tried := p.compiled[node]
	if !tried {
		text := node.String()
		part = (&checker{compiler: p.compiler, source: text}).compile(text, reflect.Bool)
		p.compiled[node] = part
	}
	if part == nil {
		return perhaps
	}
	value, _ := p.evaluator.run(part, &call, time.UTC) // a failure does not match
	return certainly(value.Truth)
}

func certainly(holds bool) likelihood {
	if holds {
		return always
	}
	return never
}
