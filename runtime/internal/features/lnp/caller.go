package lnp

import (
	"cmp"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
)

// Caller finds the calling party's LRN, for the record of a call that crosses a TOPS trunk unserved.
func (s *Service) Caller(p *rules.Policy) engine.Logic { return &caller{s.logic(p)} }

type caller struct{ logic }

func (l *caller) Armed(at rules.Point) bool { return at == rules.AnalysedInfo && len(l.special) > 0 }

func (l *caller) Meet(c *engine.Call, _ rules.Point) (proceed rules.Decision) {
	f := &c.Facts
	if !l.special[f.Trunk].tops || c.Controller() != nil || f.Nature == isup.NatureCutThrough {
		return proceed
	}
	if pending := l.Resolve(c, Need{Party: Calling, Number: cmp.Or(c.Details.Originating, f.Charge, f.Calling)}); pending != nil {
		l.await(c, pending, func() {})
	}
	return proceed
}
