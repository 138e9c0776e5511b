// Package in is the Intelligent Network's switching function (Q.1214).
package in

import (
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
)

type triggers struct{ policy *rules.Policy }

// Triggers runs a policy's triggers, which the compiler has put in order of precedence.
func Triggers(p *rules.Policy) engine.Logic { return triggers{p} }

var noAnswerPoints = [...]rules.Point{rules.TNoAnswer, rules.ONoAnswer}

func (t triggers) Armed(at rules.Point) bool {
	if at == rules.TermAttemptAuthorized && (t.Armed(rules.TNoAnswer) || t.Armed(rules.ONoAnswer)) {
		return true // to start their timers
	}
	return !t.policy.Triggers(at).Empty()
}

func (t triggers) Meet(c *engine.Call, at rules.Point) rules.Decision {
	decision := c.Evaluator().Decide(t.policy.Triggers(at), &c.Facts)
	if at == rules.TermAttemptAuthorized {
		for _, point := range noAnswerPoints {
			c.LimitRinging(c.Evaluator().NoAnswerTimer(t.policy.Triggers(point), &c.Facts))
		}
	}
	return decision
}
