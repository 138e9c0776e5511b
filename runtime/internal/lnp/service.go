// Package lnp is local number portability (Nortel 297-8403-902): the switch that asks, and the database
// that answers.
package lnp

import (
	"time"

	"github.com/cordboard/cordboard/codec/ain"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/tc"
	"github.com/cordboard/cordboard/store"
)

const numberLength, subscriberLength = 10, 7

// The subsystems that ask: TOPS's own, and that of the AIN trigger.
const tops, trigger = "TOPSLNP", "AIN01"

// Service is what outlives a policy: the stored numbers, the code gaps and the queries under way.
type Service struct {
	// Numbers is the store's part of the built-in database.
	Numbers *store.Numbers

	sw     *engine.Switch
	layer  *tc.Layer
	gaps   map[string]*tc.Gaps // by subsystem
	latest *datafill
	database
	verifying bool

	queries, moved, unmoved *uint64
}

// New attaches portability to a node's SCCP.
func New(sw *engine.Switch, layer *tc.Layer) *Service {
	counter := func(name string) *uint64 { return sw.Counter(engine.Register{Group: tops, Name: name}) }
	s := &Service{
		sw: sw, layer: layer, gaps: map[string]*tc.Gaps{tops: {}, trigger: {}},
		queries: counter("LNPQRY"), moved: counter("LNPPORT"), unmoved: counter("LNPNPRT"),
	}
	s.answers = sw.Counter(engine.Register{Group: tc.Database, Name: "ANSWERS"})
	layer.Serve(tops, s.receiveStray)
	layer.Serve(trigger, s.receiveStray)
	layer.Serve(tc.Database, s.answer)
	return s
}

// datafill is what one policy says of portability.
type datafill struct {
	policy           *rules.Policy
	on, bellcore     bool
	shortModules     bool
	timeout          time.Duration
	portable, ported *rules.Table
	tollFree         *rules.Table
	gttName, lrn     rules.Column
	types            map[rules.Row]translationType
	builtInNumber    uint8
	maxRate          int
}

type translationType struct {
	builtIn bool
	form    ain.Form
	number  uint8
}

// bind keeps the datafill that was last asked for, which is nearly always the active policy's.
func (s *Service) bind(p *rules.Policy) *datafill {
	if s.latest != nil && s.latest.policy == p {
		return s.latest
	}
	d := &datafill{
		policy: p, on: p.Enabled("OSEA0103"), bellcore: p.Enabled("OSEA0010"),
		timeout:  time.Duration(p.Parameter("TOPSPARM", "LNP_TIMEOUT").Int) * time.Second,
		portable: p.Table("PORTNUMS"), ported: p.Table("PORTED"), tollFree: p.Table("TOLLFREE"), types: map[rules.Row]translationType{},
		maxRate: p.Parameter("LNPDB", "MAX_QUERY_RATE").Int,
	}
	d.gttName, d.lrn = d.portable.Column("gttname"), d.ported.Column("lrn")
	options, _ := p.Table("TOPLNPOP").Find("AMAPARM")
	d.shortModules = d.bellcore && options.Get("module").Text == "MOD_719"
	for row := range p.Table("C7GTTYPE").Rows() {
		t := translationType{builtIn: p.Database(row) == "BUILTIN", number: uint8(row.Get("gtnum").Int)}
		if p.Database(row) == "IN1" {
			t.form = ain.IN1
		}
		if d.types[row] = t; t.builtIn && d.builtInNumber == 0 {
			d.builtInNumber = t.number
		}
	}
	s.latest = d
	return d
}

// typeOf returns the row of C7GTTYPE for a portable number.
func (s *Service) typeOf(d *datafill, number string) (rules.Row, bool) {
	code, portable := s.sw.Evaluator().Lookup(d.portable, number)
	if !portable {
		return rules.Row{}, false
	}
	return code.Cell(d.gttName).Target, true
}
