package rules

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules/internal/fraction"
)

// expr only parses. The checker walks its tree once, and makes each node a formula: a type, and the
// function that gives a value of that type. So what was checked is what runs.

// expression is a whole condition or value, compiled.
type expression struct {
	evaluate   evaluation
	text       string // as the author wrote it
	kind       reflect.Kind
	readsClock bool
	tables     []*Table
	slots      []int // the first of each variable that it reads
	isLiteral  bool  // it reads nothing, so it always gives the same
	extent     extent
}

// evaluation gives a formula's value. If it fails it tells the scope, and its result means nothing.
type evaluation func(*scope) datum

// datum is a value while an expression runs. Only the fields of its formula's type are set.
type datum struct {
	text    string
	number  fraction.Number
	items   *[]datum
	truth   bool
	isName  bool // so its letter case does not count
	omitted bool // it is a cell that was left out
}

func wholeDatum(n int) datum { return datum{number: fraction.Whole(n)} }

func (d datum) whole() int { return d.number.Numerator() }

// scope is all that an expression can read, and how its run has gone.
type scope struct {
	call      *Call
	clock     time.Time // local, and set only for an expression that reads it
	variables []Value
	evaluator *Evaluator

	failure   error
	fallbacks int // how many ?? wait to stand in for a missing row
}

// fail notes why an expression has failed, unless it has failed already.
func (s *scope) fail(err error) datum {
	if s.failure == nil {
		s.failure = err
	}
	return wholeDatum(0)
}

// run evaluates an expression. In the Value of a string, Truth says that it is a name.
func (x *expression) run(s *scope) (Value, error) {
	s.failure = nil
	d := x.evaluate(s)
	if s.failure != nil {
		return Value{}, s.failure
	}
	return Value{Text: d.text, Int: d.whole(), Truth: d.truth || d.isName}, nil
}

func (x *expression) constant() (Value, bool) {
	if !x.isLiteral {
		return Value{}, false
	}
	value, err := x.run(&scope{})
	return value, err == nil
}

func (x *expression) isConstant() bool { return x.isLiteral }

// compileExpression compiles an expression of the wanted type, or with Invalid of any, or returns nil.
func (c *compiler) compileExpression(raw *dsl.Raw, want reflect.Kind) *expression {
	source := raw.Expression()
	if want == reflect.String && dsl.IsDigits(source) {
		source = `"` + source + `"` // bare digits are digits, as everywhere else in a policy
	}
	k := &checker{compiler: c, origin: raw.Pos}
	x := k.compile(source, want)
	if x == nil || !k.checkPossible(x.extent) {
		return nil
	}
	return x
}

func (k *checker) compile(source string, want reflect.Kind) *expression {
	tree := k.parse(source)
	if tree == nil {
		return nil
	}
	f := k.convert(k.check(tree), want)
	if f == nil || f.class.isNumber() && f.reads != readsNothing && !k.checkComments() {
		return nil
	}
	return k.expression(f, source)
}

func (k *checker) expression(f *formula, text string) *expression {
	return &expression{
		evaluate: f.evaluate, text: text, kind: f.class.reflected(), readsClock: k.readsClock, tables: k.tables, slots: k.slots,
		isLiteral: f.reads == readsNothing, extent: f.extent,
	}
}

// convert holds a whole expression to the type that its place wants, or with Invalid to one that a Value has.
func (k *checker) convert(f *formula, want reflect.Kind) *formula {
	switch {
	case f == nil:
		return nil
	case f.class.isNumber() && (want == reflect.Int || want == reflect.Invalid):
		return k.wholeNumber(f, "type")
	case want == reflect.Invalid && f.class == listClass:
		k.Report(k.origin, "type", "this expression must give a number, a string or a bool, and gives a list")
		return nil
	case want != reflect.Invalid && want != f.class.reflected():
		k.Report(k.origin, "type", fmt.Sprintf("this expression must give %s, and gives %v", want, f.class))
		return nil
	}
	return f
}

// parse returns an expression's tree, or nil.
func (k *checker) parse(source string) ast.Node {
	k.source = source
	k.characters = []rune(source)
	if k.Full() {
		return nil
	}
	tree, err := parser.Parse(source)
	if err != nil {
		k.reportSyntax(err)
		return nil
	}
	return tree.Node
}

// reportSyntax moves an error of expr's to its place in the file.
func (k *checker) reportSyntax(err error) {
	fault, ok := errors.AsType[*file.Error](err)
	if !ok {
		fault = &file.Error{Message: err.Error()}
	}
	message := fault.Message
	switch {
	case strings.Contains(message, `Operator("=")`):
		message += "; compare with =="
	case operatorMeant(message) != "":
		message += "; in an expression, write " + operatorMeant(message)
	case strings.Contains(message, "maximum allowed"):
		message = "this expression has more than 10,000 values and operators; put its data in a table"
	}
	k.Report(k.place(fault.From), "expression", message)
}

// operatorMeant returns the operator that a syntax error quotes in another letter case, if it does.
func operatorMeant(message string) string {
	for _, operator := range []string{"and", "or", "not", "in", "startsWith", "endsWith", "contains", "matches"} {
		if strings.Contains(strings.ToLower(message), `identifier("`+strings.ToLower(operator)+`")`) {
			return operator
		}
	}
	return ""
}

// place converts an offset in characters, as expr counts them.
func (k *checker) place(characters int) dsl.Pos {
	before := k.characters[:min(max(characters, 0), len(k.characters))]
	return k.origin.Advance(min(len(string(before)), len(k.source)))
}

func (k *checker) word(node ast.Node, text string) dsl.Value {
	return dsl.Value{Pos: k.place(node.Location().From), Text: text}
}
