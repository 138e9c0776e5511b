package rules

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// Verb is what a policy tells a call to do.
type Verb uint8

// The verbs.
const (
	Continue Verb = iota // go on as if nothing had matched
	Accept               // go on, and pass over the rest of the set
	Release
	Route
	Connect
	Ask // a service control function

	// Only an instruction of such a function gives these. Each resumes at its point in call.
	Collect
	Analyse
	Select
)

// AnyCircuit leaves it to a trunk group which circuit is seized.
const AnyCircuit = -1

// Decision is the outcome of a RuleSet.
type Decision struct {
	Verb Verb
	// Release gives a Cause or a row of TMTCNTL.
	Cause     int
	Treatment Row
	// Routes, Number and Circuit say where the call goes. What is left out stays as it is.
	Routes  *RouteList
	Number  string
	Circuit int
	Rule    *Rule // the trigger that asks
}

// actions are a rule's assignments, and then its decision.
type actions struct {
	assignments []assignment
	decision    Decision
	number      *expression // to connect to
	text        string
}

type assignment struct {
	field *field
	value *expression
}

// changes reports whether an assignment writes a field that one of the terms tests.
func (a *actions) changes(terms []term) bool {
	return slices.ContainsFunc(a.assignments, func(set assignment) bool {
		return slices.ContainsFunc(terms, func(t term) bool { return t.field == set.field })
	})
}

var (
	causeType   = intType(1, 127)
	actionForms = map[string]string{
		"release":   "release cause N",
		"treatment": "treatment NAME",
		"route":     "route ELEMENT, or route [ELEMENT, ...]",
		"connect":   "connect NUMBER",
		"set":       "set FIELD = VALUE",
		"accept":    "accept",
		"continue":  "continue",
	}
)

func (c *compiler) compileActions(d *dsl.Rule, at Point) (compiled actions) {
	var texts []string
	for i, a := range d.Actions {
		verb := a.Verb.Lower()
		switch {
		case actionForms[verb] == "":
			c.Unknown(a.Verb.Value, "action", sortedKeys(actionForms))
		case verb != "set" && i < len(d.Actions)-1:
			c.Report(a.Verb.Pos, "action", verb+" must be the last action")
		case (verb == "route" || verb == "connect") && !at.allows(mayReroute):
			c.Report(a.Verb.Pos, "action", fmt.Sprintf("a call at %s can no longer be sent elsewhere", at))
		case !c.compileAction(&compiled, a, at):
			c.Report(a.Verb.Pos, "action", "the form of this action is: "+actionForms[verb])
		}
		texts = append(texts, actionText(a))
	}
	compiled.text = strings.Join(texts, "; ")
	return compiled
}

// compileAction reports whether the action has its verb's form.
func (c *compiler) compileAction(into *actions, a dsl.Action, at Point) bool {
	words, decision := a.Arguments, &into.decision
	switch verb := a.Verb.Lower(); {
	case verb == "set" && len(words) == 1 && a.Expression != nil:
		c.compileAssignment(into, words[0], a.Expression, at)
	case verb == "connect" && a.Expression != nil:
		decision.Verb, into.number = Connect, c.compileValue(a.Expression, calledField)
	case a.Expression != nil:
		return false
	case verb == "release" && len(words) == 2 && words[0].Is("cause"):
		cause, _ := c.value(words[1], &causeType, "cause")
		decision.Verb, decision.Cause = Release, cause.Int
	case verb == "treatment" && len(words) == 1:
		decision.Verb = Release
		decision.Treatment, _ = c.row(c.policy.Table("TMTCNTL"), words[0])
	case verb == "route" && len(words) > 0:
		items := [][]dsl.Value{words}
		if len(words) == 1 && words[0].Form == dsl.Listed {
			items = words[0].Items()
		}
		decision.Verb, decision.Routes = Route, c.parseRoutes(words[0].Pos, items)
		c.flatten(decision.Routes, 0)
	case verb == "accept" && len(words) == 0:
		decision.Verb = Accept
	default:
		return verb == "continue" && len(words) == 0
	}
	return true
}

func (c *compiler) compileAssignment(into *actions, name dsl.Value, value *dsl.Raw, at Point) {
	name.Text = strings.TrimPrefix(name.Lower(), "call.")
	switch f := fieldNamed(name.Text); {
	case f == nil || !f.settable:
		c.Unknown(name, "settable field", fieldNames(func(f *field) bool { return f.settable }))
	case f == calledField && !at.allows(beforeAnalysis):
		c.Report(name.Pos, "action", fmt.Sprintf("at %s the called number is already translated; use connect to send the call to another", at))
	default:
		into.assignments = append(into.assignments, assignment{f, c.compileValue(value, f)})
	}
}

// compileValue compiles what is to be stored in a field, and checks a constant at once.
func (c *compiler) compileValue(raw *dsl.Raw, f *field) *expression {
	want := reflect.Int
	if f.text != nil {
		want = reflect.String
	}
	e := c.compileExpression(raw, want)
	if e == nil {
		return nil
	}
	if constant, ok := e.constant(); ok {
		if digits, err := dsl.Digits(constant.Text); err == nil { // as it is typed anywhere else
			constant.Text = digits
			e.evaluate = func(*scope) datum { return datum{text: digits} }
		}
		if err := f.assign(&Call{}, constant); err != nil {
			c.Report(raw.Pos, "value", err.Error())
		}
	} else if reason := e.extent.whyNeverFits(&f.values); reason != "" {
		c.Report(raw.Pos, "value", f.name+" "+reason)
	}
	return e
}

func actionText(a dsl.Action) string {
	text := strings.Join(strings.Fields(a.Verb.Lower()+" "+joinWords(a.Arguments)), " ")
	if a.Expression == nil {
		return text
	}
	if len(a.Arguments) > 0 {
		text += " ="
	}
	return text + " " + oneLine(a.Expression.Expression())
}
