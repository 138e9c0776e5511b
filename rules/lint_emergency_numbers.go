package rules

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/cordboard/cordboard/dsl"
)

// unknownNumber stands for a value that cannot be worked out from the policy, and so may be any.
const unknownNumber = ""

// stage is an emergency call while it has one called number.
type stage struct {
	dialled, called string
	from            Point // the first that it meets with that number
	giver           giver
}

// giver is the rule or statement that has given a call its number.
type giver struct {
	name        string
	at, trigger dsl.Pos
	routes      bool // it may choose the route too
}

func dialledAs(number string) stage { return stage{dialled: number, called: number} }

func (s stage) isAsDialled() bool { return s.called == s.dialled }

func (s stage) facts() Call { return Call{Called: s.called, Emergency: true} }

func (s stage) String() string {
	switch s.called {
	case s.dialled:
		return "calls to " + s.dialled
	case unknownNumber:
		return fmt.Sprintf("calls to %s once %s has given them another number", s.dialled, s.giver.name)
	default:
		return fmt.Sprintf("calls to %s once %s has sent them to %s", s.dialled, s.giver.name, s.called)
	}
}

// emergencyWay follows the calls to one emergency number through the rules and services, by reading them.
type emergencyWay struct {
	*EmergencyCheck
	stages []stage
	seen   map[stage]bool // without their givers
	runs   map[serviceRun]bool
	trunks outTrunks
	// waiting are the entries for trunk groups that no route has led to so far.
	waiting []meeting
}

type meeting struct {
	entry *entry
	call  stage
}

func newEmergencyWay(c *EmergencyCheck, number string) *emergencyWay {
	first := dialledAs(number)
	return &emergencyWay{EmergencyCheck: c, stages: []stage{first}, seen: map[stage]bool{first: true}, runs: map[serviceRun]bool{}}
}

func (w *emergencyWay) follow() {
	w.addCarriers()
	for len(w.stages) > 0 && !w.effort.exhausted() {
		call := w.stages[0]
		w.stages = w.stages[1:]
		w.addTranslations(call.called)
		mayBeRouted := call.giver.routes
		w.eachRuleMetAt(livePoints, call, func(e *entry) {
			mayBeRouted = mayBeRouted || e.rule.Point <= AnalysedInfo && w.mayRouteAnew(e.rule, call)
			if outTrunkTerm(e) == nil {
				w.meet(e.rule, call)
			} else {
				w.waiting = append(w.waiting, meeting{e, call})
			}
		})
		if !mayBeRouted && !w.effort.exhausted() {
			w.judgeTranslation(call)
		}
		if len(w.stages) == 0 {
			w.meetWaiting()
		}
		w.reportLimit(call)
	}
}

// mayRouteAnew reports whether a rule can give a route to a number that the tables leave vacant. The rule that
// gave the number would only give it again.
func (w *emergencyWay) mayRouteAnew(r *Rule, call stage) bool {
	return r.Pos != call.giver.trigger && (r.redirects() || r.Verb() == Ask || r.sets(fieldNamed("carrier")))
}

// judgeTranslation warns of an answering point's number that no table knows. Calls are placed to only some of them.
func (w *emergencyWay) judgeTranslation(call stage) {
	p := w.linter.policy
	if call.isAsDialled() || len(call.called) != nationalLength || p.IsNumber(call.called) {
		return
	}
	_, isPortable := p.Table("PORTNUMS").Find(call.called)
	_, isTollFree := p.Table("TOLLFREE").Find(call.called)
	if !isPortable && !isTollFree && len(w.pretranslationsOf(call.called)) == 0 {
		message := fmt.Sprintf("%s can send calls to %s on to %s, which has no route; give that a row of HNPACODE", call.giver.name, call.dialled, call.called)
		w.Warn(capturesEmergency, message, call.giver.at, call.giver.trigger)
	}
}

// meetWaiting meets the entries whose trunk groups have come within reach. Those may bring others within it.
func (w *emergencyWay) meetWaiting() {
	for before := -1; before != len(w.waiting) && !w.effort.exhausted(); {
		before = len(w.waiting)
		w.waiting = slices.DeleteFunc(w.waiting, func(m meeting) bool {
			w.effort.spend(1 + len(w.trunks.names))
			reached := w.trunks.meet(outTrunkTerm(m.entry))
			if reached {
				w.meet(m.entry.rule, m.call)
			}
			return reached
		})
	}
}

func (w *emergencyWay) meet(r *Rule, call stage) {
	w.judgeVerb(r, call)
	w.trunks.add(r.actions.decision.Routes)
	if r.Verb() == Ask && r.service() == nil && w.means(r, call) {
		w.trunks.unknown = true // an SCP chooses
	}
	for _, set := range r.actions.assignments {
		switch {
		case set.field == calledField:
			w.renumber(r, set.value, call, r.Point)
		case call.isAsDialled() && misleads(set.field, set.value.constant) && !w.means(r, call):
			w.warnOfRule(r, call)
		}
	}
	if r.actions.number != nil {
		w.renumber(r, r.actions.number, call, AnalysedInfo)
	}
	if r.service() != nil {
		w.runService(r, call)
	}
}

// misleads reports whether setting a field can give a call a carrier, or make it an international call or one
// for an operator.
func misleads(f *field, constant func() (Value, bool)) bool {
	const international, firstForOperator = 4, 112 // natures of address
	value, isConstant := constant()
	switch f.name {
	case "carrier":
		return !isConstant || value.Text != ""
	case "nature":
		return !isConstant || value.Int == international || value.Int >= firstForOperator
	default:
		return false
	}
}

// renumber follows the numbers that a rule gives on purpose. Any other rule has had its warning.
func (w *emergencyWay) renumber(r *Rule, number *expression, call stage, from Point) {
	if !w.means(r, call) {
		return
	}
	by := giver{r.String(), r.Pos, r.Pos, r.Verb() == Route || r.Verb() == Ask || r.sets(fieldNamed("carrier"))}
	for _, called := range w.valuesOf(number, call.called, nil) {
		w.reach(stage{call.dialled, called, from, by})
	}
}

func (w *emergencyWay) reach(next stage) {
	identity := next
	identity.giver = giver{}
	if !w.seen[identity] && !w.isEmergency(next.called) { // an emergency number has a way of its own
		w.seen[identity] = true
		w.stages = append(w.stages, next)
	}
}

// mostValues is how many numbers one expression is followed under. With more, it may give any.
const mostValues = 10_000

var anyValue = []string{unknownNumber}

// valuesOf lists the numbers that an expression of a rule, or of a service, can give a call.
func (c *EmergencyCheck) valuesOf(x *expression, called string, within *Service) []string {
	v := valuation{EmergencyCheck: c, called: called, service: within}
	values, known := v.of(c.prober.treeOf(x))
	if !known {
		return anyValue
	}
	isNoNumber := func(text string) bool { return text == "" || len(text) > maxDigits || !isSignals(text) }
	return slices.DeleteFunc(withoutRepeats(values), isNoNumber)
}

// valuation works out the strings that a tree can give, from the called number and the policy's rows.
type valuation struct {
	*EmergencyCheck
	called  string
	service *Service
	depth   int // of variables that are defined by others
}

func (v valuation) of(node ast.Node) (values []string, known bool) {
	v.effort.spend(1)
	if v.effort.exhausted() {
		return nil, false
	}
	switch n := node.(type) {
	case *ast.StringNode:
		return []string{n.Value}, true
	case *ast.ConditionalNode:
		return v.ofEither(n.Exp1, n.Exp2)
	case *ast.IdentifierNode:
		return v.ofVariable(n.Value, "")
	case *ast.BinaryNode:
		if n.Operator == "??" {
			return v.ofEither(n.Left, n.Right)
		}
		if n.Operator == "+" {
			return v.ofJoined(n.Left, n.Right)
		}
	}
	if v.called != unknownNumber && v.linter.policy.needsOnlyCalled(node) {
		return v.evaluate(node)
	}
	return v.ofCell(node)
}

func (v valuation) evaluate(node ast.Node) (values []string, known bool) {
	k := &checker{compiler: v.linter.compiler}
	f := k.check(node)
	if f == nil || f.class.reflected() != reflect.String {
		return nil, false
	}
	value, err := v.parts.evaluator.run(k.expression(f, ""), &Call{Called: v.called, Emergency: true}, v.linter.policy.Office.Zone)
	if err != nil {
		return nil, true
	}
	return []string{value.Text}, true
}

func (v valuation) ofEither(this, that ast.Node) (values []string, known bool) {
	these, theseKnown := v.of(this)
	those, thoseKnown := v.of(that)
	return slices.Concat(these, those), theseKnown && thoseKnown && len(these)+len(those) <= mostValues
}

func (v valuation) ofJoined(left, right ast.Node) (values []string, known bool) {
	heads, headsKnown := v.of(left)
	tails, tailsKnown := v.of(right)
	if !headsKnown || !tailsKnown || len(heads)*len(tails) > mostValues {
		return nil, false
	}
	for _, head := range heads {
		for _, tail := range tails {
			values = append(values, head+tail)
		}
	}
	v.effort.spend(len(values))
	return values, true
}

// ofCell reads TABLE[KEY].COLUMN, or a field of a variable that holds a row.
func (v valuation) ofCell(node ast.Node) (values []string, known bool) {
	member, isMember := node.(*ast.MemberNode)
	if !isMember {
		return nil, false
	}
	column, isNamed := member.Property.(*ast.StringNode)
	if !isNamed {
		return nil, false
	}
	if t, _ := v.linter.policy.rowAt(member.Node); t != nil {
		return v.ofColumn(t, column.Value)
	}
	if variable, isName := member.Node.(*ast.IdentifierNode); isName {
		return v.ofVariable(variable.Value, column.Value)
	}
	return nil, false
}

func (v valuation) ofColumn(t *Table, name string) (values []string, known bool) {
	column := t.Column(name)
	if t.isData || column < 0 || t.columns[column].packed != nil || len(t.columns[column].cells) > mostValues {
		return nil, false
	}
	for _, cell := range t.columns[column].cells {
		values = append(values, cell.Text)
	}
	v.effort.spend(len(values))
	return values, true
}

func (v valuation) ofVariable(name, column string) (values []string, known bool) {
	const deepest = 8
	lets := v.letsOf(v.service)[name]
	if len(lets) == 0 || v.depth == deepest {
		return nil, false
	}
	v.depth++
	for _, in := range lets {
		some, known := v.ofLet(in, column)
		values = append(values, some...)
		if !known || len(values) > mostValues {
			return nil, false
		}
	}
	return values, true
}

func (v valuation) ofLet(in *Instruction, column string) (values []string, known bool) {
	switch {
	case in.Block == BlockTranslate:
		return v.ofColumn(in.Table, column)
	case in.Block != BlockAlgorithm:
		return nil, false
	case in.operands[0].expression == nil:
		return []string{in.operands[0].literal.Text}, true
	default:
		return v.of(v.prober.treeOf(in.operands[0].expression))
	}
}
