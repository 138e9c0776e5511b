package rules

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"

	"github.com/cordboard/cordboard/dsl"
)

// scope is the environment of every expression.
type scope struct {
	Call      *facts     `expr:"call"`
	Evaluator *Evaluator `expr:"$evaluator"` // only rewritten look-ups can name it
	Variables []Value    `expr:"$variables"`
}

// builtins are the functions of expr that neither loop nor read the clock.
var builtins = []string{"abs", "hasPrefix", "hasSuffix", "int", "len", "lower", "max", "min", "string", "trimPrefix", "trimSuffix", "upper"}

// expression is a compiled expr-lang expression.
type expression struct {
	program    *vm.Program
	text       string
	readsClock bool
	tables     []*Table
	kind       reflect.Kind
	// If it does nothing but name a variable or a field of the call, one of these says which.
	slot  int
	field *field
}

// parseExpression reads an expression, and checks all that expr itself would not.
func (c *compiler) parseExpression(raw *dsl.Raw, source string) (*checker, ast.Node) {
	k := &checker{compiler: c, source: source, origin: raw.Pos}
	tree, err := parser.Parse(source)
	if err != nil {
		k.reportExpr(err)
		return k, nil
	}
	faults := c.Count()
	if k.check(tree.Node); c.Count() > faults || k.unresolved || c.Full() {
		return k, nil
	}
	return k, tree.Node
}

// compileExpression compiles an expression of the wanted type, or with Invalid of any, or returns nil.
func (c *compiler) compileExpression(raw *dsl.Raw, want reflect.Kind) *expression {
	source := raw.Expression()
	if want == reflect.String && dsl.IsDigits(source) {
		source = `"` + source + `"` // bare digits are digits, as everywhere else in a policy
	}
	k, tree := c.parseExpression(raw, source)
	if tree == nil {
		return nil
	}
	e := k.compile(source, want)
	if slot, kind := c.locals.slotOf(tree); e != nil && kind != reflect.Invalid {
		e.slot = slot
	} else if e != nil {
		e.field = fieldAt(tree)
	}
	return e
}

// compileCondition splits a condition into terms, and the rest if there is any. Rules that differ only
// in their terms share the rest's program, which keeps ten thousand of them in the processor's cache.
func (c *compiler) compileCondition(raw *dsl.Raw) (terms []term, rest *expression, ok bool) {
	k, tree := c.parseExpression(raw, raw.Expression())
	if tree == nil {
		return nil, nil, false
	}
	terms, remainder := splitCondition(tree)
	if remainder == nil {
		return terms, nil, true
	}
	text := remainder.String()
	// The whole is compiled first, so that a type error is blamed on its own place.
	if c.programs[text] == nil && k.compile(k.source, reflect.Bool) != nil {
		c.programs[text] = k.compile(text, reflect.Bool)
	}
	return terms, c.programs[text], c.programs[text] != nil
}

func (k *checker) compile(source string, want reflect.Kind) *expression {
	options := []expr.Option{expr.Env(scope{}), expr.DisableAllBuiltins(), expr.Patch(rewriter{k.policy, k.locals})}
	for _, name := range builtins {
		options = append(options, expr.EnableBuiltin(name))
	}
	program, err := expr.Compile(source, append(options, lookupFunctions...)...)
	if err != nil {
		k.reportExpr(err)
		return nil
	}
	got := program.Node().Type()
	if want == reflect.Invalid {
		if want = reflect.String; got != nil && valueFields[got.Kind()] != "" {
			want = got.Kind()
		}
	}
	if got == nil || got.Kind() != want {
		k.Report(k.origin, "type", fmt.Sprintf("this expression must give %s, and gives %v", want, got))
		return nil
	}
	return &expression{program, source, k.readsClock, k.tables, want, -1, nil}
}

// reportExpr moves an error of expr's to its place in the file.
func (k *checker) reportExpr(err error) {
	fault, ok := errors.AsType[*file.Error](err)
	if !ok {
		fault = &file.Error{Message: err.Error()}
	}
	message := fault.Message
	switch {
	case strings.Contains(message, "mismatched types string and int"), strings.Contains(message, "mismatched types int and string"):
		message += `; digits are strings, as in "0222"`
	case strings.Contains(message, `Operator("=")`):
		message += "; compare with =="
	}
	k.Report(k.place(fault.From), "expression", message)
}

// place converts an offset in characters, as expr counts them.
func (k *checker) place(characters int) dsl.Pos {
	for offset := range k.source {
		if characters--; characters < 0 {
			return k.origin.Advance(offset)
		}
	}
	return k.origin.Advance(len(k.source))
}

func (k *checker) word(node ast.Node, text string) dsl.Value {
	return dsl.Value{Pos: k.place(node.Location().From), Text: text}
}

func (e *expression) constant() (Value, bool) {
	switch n := e.program.Node().(type) {
	case *ast.StringNode:
		return Value{Text: n.Value}, true
	case *ast.BoolNode:
		return Value{Truth: n.Value}, true
	case *ast.IntegerNode:
		return Value{Int: n.Value}, true
	default:
		return Value{}, false
	}
}

func (e *expression) isConstant() bool {
	_, is := e.constant()
	return is
}
