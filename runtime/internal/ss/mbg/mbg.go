// Package mbg is what the services of a multilocation business group share (ATIS-1000611 clause 10): who is a
// member, the numbering plan, and the one decision that screens calls.
package mbg

import (
	"strconv"
	"strings"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/pick"
)

// The causes of a failed call. They are in ANSI's coding standard.
const (
	UnknownNumber = 23
	UnknownGroup  = 24
	Restricted    = 54
)

// Outside is a party that is in no group.
var Outside = isup.Member{Group: isup.PublicNetwork}

// IsMember reports whether a party is in some group.
func IsMember(m isup.Member) bool { return m.Group > isup.PublicNetwork }

// Class names a call between two parties as its record does.
func Class(a, b isup.Member) string {
	switch {
	case !IsMember(a) || !IsMember(b):
		return "public"
	case a.Group == b.Group:
		return "intra"
	}
	return "inter"
}

// Groups are those of one policy.
type Groups struct {
	policy *rules.Policy
	byID   map[uint32]rules.Row
}

// Bind indexes a policy's groups.
func Bind(p *rules.Policy) Groups {
	g := Groups{p, map[uint32]rules.Row{}}
	for row := range p.Table("MBG").Rows() {
		g.byID[uint32(row.Get("id").Int)] = row
	}
	return g
}

// Of returns the row of a party's group, or the zero Row.
func (g Groups) Of(m isup.Member) rules.Row { return g.byID[m.Group] }

// Line returns a row of LINE as a party.
func Line(row rules.Row) isup.Member {
	group := row.Get("group").Target
	if group.Table() == nil {
		return Outside
	}
	m := isup.Member{Group: uint32(group.Get("id").Int), Subgroup: uint16(row.Get("subgroup").Int), Attendant: row.Get("attendant").Bool(), Privileges: fixed(row)}
	if m.Custom = group.Get("privileges").Text == "CUSTOM"; m.Custom {
		m.Privileges = uint8(row.Get("privileges").Int)
	}
	return m
}

// fixed packs a row's restrictions, whose names stand in the order of their codes.
func fixed(row rules.Row) uint8 { return uint8(row.Get("orig").Int<<4 | row.Get("term").Int) }

// Fixed returns a party with fixed privileges in place of the customer's own.
func (g Groups) Fixed(m isup.Member) isup.Member {
	if m.Custom {
		row, _ := g.policy.Table("MBGLPMAP").Find(g.Of(m).Get("group").Text, strconv.Itoa(int(m.Privileges)))
		m.Custom, m.Privileges = false, fixed(row)
	}
	return m
}

// Received drops what a party's group does not subscribe to (10.3.3.5).
func (g Groups) Received(m isup.Member) isup.Member {
	group := g.Of(m)
	if !IsMember(m) || m.Private {
		return Outside
	}
	if group.Table() != nil && !group.Get("subgroups").Bool() {
		m.Subgroup = 0
	}
	if group.Get("privileges").Text == "NONE" {
		m.Custom, m.Privileges = false, 0
	}
	return m
}

// Side is a party's part in its call.
type Side uint8

// The sides.
const (
	Originating Side = iota
	Terminating
)

// Path is how a call comes about.
type Path struct{ Indirect, Remote bool }

var restrictions = [...]string{"UNRESTRICTED", "SEMI", "FULLY", "INTRASWITCH", "DENIED"}

// Allows is the screening decision for one party. Another exchange answers for a group that this one lacks.
func (g Groups) Allows(eval *rules.Evaluator, side Side, party, other isup.Member, path Path) bool {
	group := g.Of(party)
	if group.Table() == nil {
		return true
	}
	relation, restriction := "OUTSIDE", g.Fixed(party).Privileges>>(4*(1-side))&0xf
	if other.Group == party.Group {
		relation = pick.If(other.Attendant, "ATTENDANT", "INSIDE")
	}
	custom := func(m isup.Member) string { return strconv.Itoa(pick.If(m.Custom, int(m.Privileges), 0)) }
	question := []string{
		[...]string{"ORIG", "TERM"}[side], group.Key(), strconv.Itoa(int(party.Subgroup)), custom(party), restrictions[min(int(restriction), len(restrictions)-1)],
		relation, strconv.Itoa(int(other.Group)), strconv.Itoa(int(other.Subgroup)), custom(other),
		pick.If(path.Indirect, "INDIRECT", "DIRECT"), pick.If(path.Remote, "REMOTE", "LOCAL"),
	}
	decisions := g.policy.Table("MBGSCRN")
	if eval.Trace != nil {
		var asked []string
		for i, value := range question {
			asked = append(asked, decisions.ColumnNames()[i]+" "+value)
		}
		eval.Trace(rules.Step{Subject: "screening", Outcome: rules.Noted, Detail: strings.Join(asked, "  ")})
	}
	row, _ := eval.Lookup(decisions, question...)
	return row.Get("allowed").Bool()
}

// Translation is what a numbering plan makes of a private number.
type Translation struct {
	Row rules.Row
	// Called is the number to route on. Private, if any, goes with it to that exchange.
	Called, Private string
}

// Translate leaves Called empty unless the plan has a number of just those digits.
func Translate(eval *rules.Evaluator, p *rules.Policy, group rules.Row, digits string) (t Translation) {
	if group.Table() == nil {
		return t
	}
	if t.Row, _ = eval.Lookup(p.Table("MBGPLAN"), group.Key(), digits); t.Row.Table() == nil || len(digits) != t.Row.Get("length").Int {
		return t
	}
	t.Called = t.Row.Get("insert").Text + digits[t.Row.Get("delete").Int:]
	if t.Called = t.Called[:min(len(t.Called), isup.MaxDigits)]; t.Row.Get("routing").Text != "" {
		t.Called, t.Private = t.Row.Get("routing").Text, t.Called
	}
	return t
}
