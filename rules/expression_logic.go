package rules

import (
	"errors"
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"
)

// conditions checks the operands of a run of && or ||, and returns nil if one is at fault.
func (k *checker) conditions(nodes []ast.Node, joints []*ast.BinaryNode) []*formula {
	parts, sound := k.checkAll(nodes...)
	if !sound {
		return nil
	}
	for i, joint := range joints {
		if parts[i].class != boolClass || parts[i+1].class != boolClass {
			k.refuse(joint, fmt.Sprintf("invalid operation: %s (mismatched types %v and %v); each side must be a whole condition",
				joint.Operator, parts[i].class, parts[i+1].class))
			return nil
		}
	}
	return parts
}

// firstThatIs evaluates conditions from the left, until one has the truth that decides.
func firstThatIs(deciding bool, parts []evaluation) evaluation {
	return func(s *scope) datum {
		for _, part := range parts {
			if part(s).truth == deciding {
				return datum{truth: deciding}
			}
		}
		return datum{truth: !deciding}
	}
}

func (k *checker) allOf(node ast.Node, parts []*formula) *formula {
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	known, sound := k.extentOfAll(node, parts)
	if !sound {
		return nil
	}
	return k.derive(node, boolClass, firstThatIs(false, evaluations(parts)), parts...).within(known)
}

func (k *checker) anyOf(node ast.Node, parts []*formula) *formula {
	if parts == nil {
		return nil
	}
	known := unknownExtent
	if !slices.ContainsFunc(parts, func(f *formula) bool { return f.extent.never == "" }) {
		known.never = parts[0].extent.never
	}
	return k.derive(node, boolClass, firstThatIs(true, evaluations(parts)), parts...).within(known)
}

func (k *checker) not(node ast.Node, f *formula) *formula {
	condition := f.evaluate
	return k.derive(node, boolClass, func(s *scope) datum { return datum{truth: !condition(s).truth} }, f)
}

// choice compiles a ? b : c. In a ?: c, expr has one node for a and b.
func (k *checker) choice(n *ast.ConditionalNode) *formula {
	nodes := slices.Compact([]ast.Node{n.Cond, n.Exp1, n.Exp2})
	operands, sound := k.checkAll(nodes...)
	if !sound {
		return nil
	}
	if operands[0].class != boolClass {
		return k.refuse(n.Cond, fmt.Sprintf("what stands before ? must give bool, and gives %v", operands[0].class))
	}
	if len(operands) == 2 {
		operands = slices.Insert(operands, 1, literalFormula(n.Cond, boolClass, datum{truth: true}))
	}
	condition, yes, no := operands[0].evaluate, operands[1].evaluate, operands[2].evaluate
	return k.either(n, "?:", func(s *scope) datum {
		if condition(s).truth {
			return yes(s)
		}
		return no(s)
	}, operands...)
}

// errNoRow is the failure that a ?? is waiting for.
var errNoRow = errors.New("no row")

// fallback compiles a ?? b, which is b if a finds no row, or is a cell that was left out.
func (k *checker) fallback(n *ast.BinaryNode, left, right *formula) *formula {
	if !left.mayLack {
		return k.refuse(n, `?? stands in for a missing row or cell, and its left side reads none; test for an absent value as in a != "" ? a : b`)
	}
	first, second := left.evaluate, right.evaluate
	return k.either(n, "??", func(s *scope) datum {
		s.fallbacks++
		hadFailed := s.failure != nil
		value := first(s)
		s.fallbacks--
		switch {
		case hadFailed:
			return value
		case errors.Is(s.failure, errNoRow):
			s.failure = nil
		case !value.omitted:
			return value
		}
		return second(s)
	}, left, right)
}

// either makes a formula that gives one of its last two operands.
func (k *checker) either(node ast.Node, operator string, evaluate evaluation, operands ...*formula) *formula {
	a, b := operands[len(operands)-2], operands[len(operands)-1]
	class, agree := commonClass(a.class, b.class)
	if !agree {
		return k.refuse(b.node, fmt.Sprintf("both results of %s must have one type, and these are %v and %v", operator, a.class, b.class))
	}
	f := k.derive(node, class, evaluate, operands...).within(a.extent.or(b.extent))
	if len(a.members) < len(b.members) {
		a, b = b, a
	}
	f.members = append(a.members, b.members...) //nolint:gocritic // a has no other user, and a copy would take quadratic time
	return f
}

// commonClass is the class of a value that has one class or the other.
func commonClass(a, b valueClass) (common valueClass, exists bool) {
	if a == b {
		return a, true
	}
	return mixedClass, a.isNumber() && b.isNumber()
}
