// Package features declares which features a node has, and the order in which they meet a call.
package features

import (
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/in"
	"github.com/cordboard/cordboard/runtime/internal/lnp"
)

// inOrder returns the features in their order at every point. The carrier's rules have the first word,
// and portability the last, so that it looks up only the number that the call really goes to.
func (x *Exchange) inOrder() []engine.Feature {
	return []engine.Feature{
		carrierRules, in.Triggers, lnp.TollFree, x.Portability.Trigger, x.Operators.Admission, x.Portability.Caller, x.Portability.Routing,
	}
}

type ruleLogic struct{ policy *rules.Policy }

func carrierRules(p *rules.Policy) engine.Logic { return ruleLogic{p} }

func (l ruleLogic) Armed(at rules.Point) bool { return !l.policy.Rules(at).Empty() }

func (l ruleLogic) Meet(c *engine.Call, at rules.Point) rules.Decision {
	return c.Evaluator().Decide(l.policy.Rules(at), &c.Facts)
}
