// Package rlt is release link trunking (Nortel 297-2621-345) in a switch: originating, relaying and bridging.
// The services platform is an operator position, in package osnc.
package rlt

import (
	"slices"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/media"
	"github.com/cordboard/cordboard/store"
)

const calling, called = engine.Calling, engine.Called

// Registers are the counts that the service keeps.
var Registers = map[string][]string{"RLT": {"REQUESTS", "RELAYED", "REJECTED", "TIMEOUTS", "BRIDGED", "REDIRECTED", "REORIGINATED"}}

// resource is something that the office has only so many of.
type resource uint8

const (
	extensionBlock resource = iota
	recordingUnit
	contextBlock
	receiver
	resourceCount
)

var poolSizes = [resourceCount]string{"NO_OF_CDR_EXT_BLOCKS", "NO_OF_EOPS_REC_UNITS", "NO_OF_CONTEXT_BLOCKS", "NO_OF_REORIG_RECEIVERS"}

// Service is what outlives a policy: the pools, and the calls that a reference can name.
type Service struct {
	sw      *engine.Switch
	gateway *media.Gateway

	size, used [resourceCount]int
	referenced map[int]*link
	presented  []*link // redirects that have just sent an IAM

	redirects *engine.Deferred
}

// New attaches release link trunking to a node.
func New(sw *engine.Switch, gateway *media.Gateway) *Service {
	s := &Service{sw: sw, gateway: gateway, referenced: map[int]*link{}}
	s.redirects = sw.Defer(engine.InTurn, s.completeRedirects)
	sw.Companions[store.ReleaseLinkPart] = func(c *engine.Call) engine.Companion { return s.newLink(c) }
	return s
}

// Load takes up a policy's pools, which can only grow.
func (s *Service) Load(p *rules.Policy) {
	for r, name := range poolSizes {
		s.size[r] = max(s.size[r], p.Parameter("OFCENG", name).Int)
	}
}

// Held counts the resources and references that calls hold.
func (s *Service) Held() int {
	held := len(s.referenced)
	for _, n := range s.used {
		held += n
	}
	return held
}

// completeRedirects is for those that have found a circuit.
func (s *Service) completeRedirects() {
	presented := s.presented
	s.presented = nil
	for _, l := range presented {
		l.completeRedirect()
	}
}

func (s *Service) office(name string) *rules.Cell { return s.sw.Policy().Parameter("OFCVAR", name) }

func (s *Service) enabled(option string) bool { return s.sw.Policy().Enabled(option) }

// The software options.
const baseOption, enhancedReorigination, nonZeroCalls = "URLT0001", "URLT0002", "URLT0003"

// Logic binds the service to a policy.
func (s *Service) Logic(p *rules.Policy) engine.Logic { return logic{s, p} }

type logic struct {
	*Service
	policy *rules.Policy
}

func (l logic) HooksTrunk(t *rules.Trunk) bool {
	g := groupOf(l.policy, t.Name)
	return g.ucp() || g.agency() != noAgency || g.Get("isupidx").Text == "NILIDX"
}

func (l logic) OnTrunk(c *engine.Call, at engine.Side) (proceed rules.Decision) {
	if groupOf(l.policy, c.Trunk(at)).Get("isupidx").Text == "NILIDX" {
		c.Note(subject, c.Trunk(at)+" has isupidx NILIDX")
		return engine.Treatment(l.policy, "RODR")
	}
	if _, has := engine.CompanionOf[*link](c); has {
		return proceed
	}
	link := l.newLink(c)
	if c.Accompany(link); !link.take(extensionBlock) && l.office("CDR_UNAVAIL_BLOCK").Bool() && !c.Facts.Emergency {
		c.Note(subject, "no extension block is free")
		return engine.Treatment(l.policy, "NOSC")
	}
	link.readIAM()
	return proceed
}

func (l logic) Armed(at rules.Point) bool {
	return at == rules.TDisconnect && slices.ContainsFunc(l.policy.Trunks, func(t *rules.Trunk) bool { return groupOf(l.policy, t.Name).agency() != noAgency })
}

func (logic) Meet(c *engine.Call, _ rules.Point) (proceed rules.Decision) {
	if link, has := engine.CompanionOf[*link](c); has && c.Leaver() == called {
		link.calledCleared()
	}
	return proceed
}

// group is a trunk group's settings.
type group struct {
	rules.Row
	imt bool
}

const noAgency, axxess = "NONE", "AXXESS"

func groupOf(p *rules.Policy, name string) group {
	return group{p.Options(name), p.Trunk(name) != nil && p.Trunk(name).Type == "IMT"}
}

func (g group) ucp() bool { return g.Get("protocol").Text == "UCP" }

func (g group) rlt() bool { return g.Get("rlt").Bool() }

func (g group) agency() string {
	if agency := g.Get("agency").Text; agency != "" && !g.imt {
		return agency
	}
	return noAgency
}

// class is how RLTPASS knows the group.
func (g group) class() string {
	switch {
	case g.rlt():
		return "RLT"
	case g.imt:
		return "IMT"
	}
	return "OTHER"
}

func parameter(m *isup.Message, code isup.Code) []byte {
	value, _ := m.Find(code)
	return slices.Clone(value)
}
