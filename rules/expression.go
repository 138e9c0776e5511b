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
}

// builtins are the functions of expr that neither loop nor read the clock.
var builtins = []string{"abs", "hasPrefix", "hasSuffix", "int", "len", "lower", "max", "min", "string", "trimPrefix", "trimSuffix", "upper"}

// expression is a compiled expr-lang expression.
type expression struct {
	program    *vm.Program
	text       string
	readsClock bool
	tables     []*Table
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

// compileExpression compiles an expression of the wanted type, or returns nil.
func (c *compiler) compileExpression(raw *dsl.Raw, want reflect.Kind) *expression {
	source := raw.Expression()
	if want == reflect.String && dsl.IsDigits(source) {
		source = `"` + source + `"` // bare digits are digits, as everywhere else in a policy
	}
	k, tree := c.parseExpression(raw, source)
	if tree == nil {
		return nil
	}
	return k.compile(source, want)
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
	options := []expr.Option{expr.Env(scope{}), expr.DisableAllBuiltins(), expr.Patch(rewriter{k.policy})}
	for _, name := range builtins {
		options = append(options, expr.EnableBuiltin(name))
	}
	program, err := expr.Compile(source, append(options, lookupFunctions...)...)
	if err != nil {
		k.reportExpr(err)
		return nil
	}
	if got := program.Node().Type(); got == nil || got.Kind() != want {
		k.Report(k.origin, "type", fmt.Sprintf("this expression must give %s, and gives %v", want, got))
		return nil
	}
	return &expression{program, source, k.readsClock, k.tables}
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

// result is the value of an expression: whichever field its type uses.
type result struct {
	text   string
	number int
	truth  bool
}

func (e *expression) constant() (result, bool) {
	switch n := e.program.Node().(type) {
	case *ast.StringNode:
		return result{text: n.Value}, true
	case *ast.BoolNode:
		return result{truth: n.Value}, true
	case *ast.IntegerNode:
		return result{number: n.Value}, true
	default:
		return result{}, false
	}
}

func (e *expression) isConstant() bool {
	_, is := e.constant()
	return is
}
