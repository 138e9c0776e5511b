package rules

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cordboard/cordboard/dsl"
)

// Rule is a compiled rule or trigger.
type Rule struct {
	Name  string
	Pos   dsl.Pos
	Point Point
	// NoAnswerTimer is how long a no-answer trigger lets the call ring.
	NoAnswerTimer time.Duration
	// Query is set in a trigger that has a service or an SCP.
	Query *Query

	keyword   string
	text      string // all that it says, however it is laid out
	priority  int
	condition *expression // what must hold besides the terms, if anything
	actions   actions
	tables    []*Table // that its expressions look in
	escapable bool
	owners    []string // the trunk groups and numbers that subscribe to it
}

func (r *Rule) String() string { return r.keyword + " " + r.Name }

// precedence orders the rules at a point, lowest first. A plain rule uses only the last place.
type precedence [4]int

// entry is a rule's place in a RuleSet. A trigger has one for each length among its digit strings.
type entry struct {
	rule       *Rule
	terms      []term
	precedence precedence
}

// digits is the term of a trigger's entry that has its digit strings of one length.
func (e *entry) digits() *term { return &e.terms[len(e.terms)-1] }

var priorityType = intType(-1_000_000, 1_000_000)

func (c *compiler) compileRules() {
	first := map[string]dsl.Pos{}
	for _, d := range c.rules {
		name := d.Keyword.Lower() + " " + d.Name.Lower()
		if at, taken := first[name]; taken {
			c.duplicate(d.Name.Value, d.Keyword.Lower(), at)
			continue
		}
		first[name] = d.Name.Pos
		c.compileRule(d)
	}
	for at := range pointCount {
		c.order(&c.policy.rules[at], c.checkFileOrder)
		c.order(&c.policy.triggers[at], c.checkTriggerTie)
		c.order(&c.policy.notices[at], func([]entry) {}) // all are sent, and none changes the call
	}
	c.resolveExclusions()
}

func (c *compiler) compileRule(d *dsl.Rule) {
	faults := c.Count()
	c.value(d.Name.Value, &valueType{kind: nameKind}, d.Keyword.Lower())
	r := &Rule{Name: d.Name.Text, Pos: d.Name.Pos, keyword: d.Keyword.Lower()}
	condition, sound := splitCondition{}, true
	if d.Condition != nil {
		condition, sound = c.compileCondition(d.Condition)
	}
	r.condition = condition.rest
	if condition.contradicted != nil {
		c.policy.doubts = append(c.policy.doubts, r.contradictionOn(condition.contradicted))
	}
	at, known := c.point(d.Point)
	if !known {
		return
	}
	r.Point, r.actions = at, c.compileActions(d, at)
	for _, e := range r.expressions() {
		r.tables = append(r.tables, e.tables...)
	}
	s := c.settings(r.keyword, d.Name, d.Settings)
	priority, _ := s.typed("priority", priorityType)
	r.priority, r.text = priority.Int, ruleText(d, r.actions.text)

	set, entries := &c.policy.rules[at], []entry{{r, condition.terms, precedence{3: -r.priority}}}
	if r.keyword == "trigger" {
		set, entries = &c.policy.triggers[at], c.triggerEntries(s, entries[0], at)
	} else {
		s.finish()
	}
	if r.Query != nil {
		set = c.completeQuery(r, d, set)
	} else if len(d.Actions) == 0 && c.Count() == faults {
		c.Report(d.Name.Pos, "action", fmt.Sprintf("this %s does nothing: add then and an action", r.keyword))
	}
	if r.escapable {
		set.escapes = c.policy.escapes
	}
	if c.Count() == faults && sound {
		set.rules, set.entries = append(set.rules, r), append(set.entries, entries...)
	}
}

func ruleText(d *dsl.Rule, actions string) string {
	parts := []string{d.Point.Lower()}
	for _, s := range d.Settings {
		parts = append(parts, s.Name.Lower(), joinWords(s.Values))
	}
	parts = strings.Fields(strings.Join(parts, " "))
	if d.Condition != nil {
		parts = append(parts, oneLine(d.Condition.Expression()))
	}
	return strings.Join(append(parts, actions), " ")
}

func (r *Rule) expressions() []*expression {
	all := []*expression{r.condition, r.actions.number}
	for _, set := range r.actions.assignments {
		all = append(all, set.value)
	}
	return slices.DeleteFunc(all, func(e *expression) bool { return e == nil })
}
