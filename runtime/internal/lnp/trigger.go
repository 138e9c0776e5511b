package lnp

import (
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
)

// Trigger is the AIN trigger, which asks about the numbers in TRIGDIG for calls that TOPS does not handle.
func (s *Service) Trigger(p *rules.Policy) engine.Logic { return &triggerLogic{s.logic(p)} }

type triggerLogic struct{ logic }

func (l *triggerLogic) Armed(at rules.Point) bool {
	return at == rules.AnalysedInfo && l.policy.Table("TRIGGRP").Len() > 0
}

func (l *triggerLogic) Meet(c *engine.Call, _ rules.Point) (proceed rules.Decision) {
	f, kind := &c.Facts, l.special[c.Facts.Trunk]
	if kind.tops || c.Controller() != nil || !kind.verification && c.Pretranslated().Get("rtelist").Routes != nil {
		return proceed
	}
	number := SchemeOf(l.policy, f.Trunk).Expand(c, f.Called)
	for group := range l.policy.Table("TRIGGRP").Rows() {
		if row, found := c.Evaluator().Lookup(l.policy.Table("TRIGDIG"), group.Get("digname").Text, number); found {
			c.Evaluator().Used(group)
			l.route(c, Aim{}, Need{Party: Called, Number: number, transit: true, trigger: row.Get("gttname").Target})
			break
		}
	}
	return proceed
}
