// Package features declares which features a node has, and the order in which they meet a call.
package features

import (
	"maps"
	"slices"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/in/scf"
	"github.com/cordboard/cordboard/runtime/internal/in/ssf"
	"github.com/cordboard/cordboard/runtime/internal/lnp"
	"github.com/cordboard/cordboard/runtime/internal/rlt"
	"github.com/cordboard/cordboard/runtime/internal/ss/lines"
	"github.com/cordboard/cordboard/runtime/internal/std"
)

// inOrder returns the features in their order at every point. Notifications and armed events go ahead of
// all that is provisioned (Q.1214 4.2.4.3). Portability is last, so that it looks up only the number that
// the call really goes to.
func (x *Exchange) inOrder(p *rules.Policy) []engine.Logic {
	provisioned := []engine.Logic{ruleLogic{p}, x.switching.Triggers(p)}
	if std.INPARM.TriggerOrder(p) == std.TriggerOrderBeforeRules {
		slices.Reverse(provisioned)
	}
	return slices.Concat([]engine.Logic{x.switching.Notices(p), x.switching.Events(p), x.Lines.Logic()}, provisioned, []engine.Logic{
		x.transit.Logic(p), lnp.TollFree(p), x.Portability.Trigger(p), x.Operators.Admission(p), x.Portability.Caller(p), x.Portability.Routing(p), x.Links.Logic(p),
	})
}

// Registers lists the operational measurements of every feature, by group.
func Registers() map[string][]string {
	all := map[string][]string{}
	for _, groups := range []map[string][]string{lnp.Registers, ssf.Registers, scf.Registers, rlt.Registers, lines.Registers} {
		maps.Copy(all, groups)
	}
	return all
}

type ruleLogic struct{ policy *rules.Policy }

func (l ruleLogic) Armed(at rules.Point) bool { return !l.policy.Rules(at).Empty() }

func (l ruleLogic) Meet(c *engine.Call, at rules.Point) rules.Decision {
	return c.Evaluator().Decide(l.policy.Rules(at), &c.Facts)
}
