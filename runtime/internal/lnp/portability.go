// Package lnp is local number portability (Nortel 297-8403-902).
package lnp

import (
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
)

const numberLength = 10

type portability struct {
	portable, ported *rules.Table
	gttName, lrn     rules.Column
}

// Portability routes a call to a ported number on its location routing number.
func Portability(p *rules.Policy) engine.Logic {
	portable, ported := p.Table("PORTNUMS"), p.Table("PORTED")
	return &portability{portable, ported, portable.Column("gttname"), ported.Column("lrn")}
}

func (p *portability) Armed(at rules.Point) bool {
	return at == rules.AnalysedInfo && p.portable.Len() > 0
}

func (p *portability) Meet(c *engine.Call, _ rules.Point) (proceed rules.Decision) {
	f := &c.Facts
	if reason := exemption(c); reason != "" {
		c.Note("portability", reason)
		return proceed
	}
	code, portable := c.Evaluator().Lookup(p.portable, f.Called)
	if !portable {
		c.Note("portability", "no query: the number is not portable")
		return proceed
	}
	c.Evaluator().Used(code.Cell(p.gttName).Target)
	f.Translated = true
	// An answer that equals the number means "not ported".
	if row, found := c.Evaluator().Lookup(p.ported, f.Called); found && row.Cell(p.lrn).Text != f.Called {
		f.LRN = row.Cell(p.lrn).Text
		c.Note("portability", "the number is ported: the call is routed on its LRN")
	} else {
		c.Note("portability", "the number is not ported")
	}
	return proceed
}

// exemption says why a call needs no query, if it needs none.
func exemption(c *engine.Call) string {
	switch f := &c.Facts; {
	case f.Translated:
		return "no query: an earlier exchange has translated the number"
	case f.Carrier != "":
		return "no query: the call goes to a carrier, who makes its own"
	case len(f.Called) != numberLength:
		return "no query: the number does not have ten digits"
	case !c.Routable():
		return "no query: the number translates to a treatment"
	}
	return ""
}
