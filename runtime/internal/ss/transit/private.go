package transit

import (
	"cmp"
	"strings"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/ss/mbg"
)

// Interworking with private networks (clause 9), and a business group's intermediate exchange (10.3.3.2).

// codeNames are the columns of MBG, by type of generic digits.
var codeNames = [...]string{isup.PrivateAccount: "account", isup.PrivateAuthorization: "authorization", isup.ClassMark: "tcm"}

func isPrivate(code isup.Code, value []byte) bool {
	return code == isup.SpecialProcessingRequest || code == isup.BusinessGroup || len(value) > 0 &&
		(code == isup.GenericAddress && value[0] <= isup.AddressDestination || code == isup.GenericDigits && isup.DigitsType.Of(value) < len(codeNames))
}

// privateCall is what a call has of a private network.
type privateCall struct {
	*logic
	call  *engine.Call
	group rules.Row
	codes [len(codeNames)]isup.Generic
}

// readPrivate keeps the codes that the network accepts, and reports whether those that it requires are there.
func (l *logic) readPrivate(c *engine.Call, group rules.Row) (p privateCall, isWhole bool) {
	p, isWhole = privateCall{logic: l, call: c, group: group}, true
	c.Evaluator().Used(group)
	iam := c.Received()
	for kind, name := range codeNames {
		if group.Get(name).Text != "IGNORED" {
			p.codes[kind] = iam.Generic(byte(kind))
		}
		if p.codes[kind] == nil && group.Get(name).Text == "REQUIRED" {
			c.Note("private network", "the call has no "+name)
			isWhole = false
		}
	}
	return p, isWhole
}

// signal has the outgoing IAM carry the codes, and some further parameters.
func (p *privateCall) signal(more []byte) {
	p.call.Details.Account, p.call.Details.Authorization = p.codes[isup.PrivateAccount].Spelling(), p.codes[isup.PrivateAuthorization].Spelling()
	more = append([]byte{}, more...)
	for _, code := range p.codes {
		if code != nil {
			more = isup.AppendParameter(more, isup.GenericDigits, code)
		}
	}
	editorOf(p.call).private = more
}

// sendTo routes the call over SS7 to a node of the service, with a private number.
func (p *privateCall) sendTo(routing string, kind byte, number string, more []byte) {
	f := &p.call.Facts
	f.Called, f.Nature, p.call.RequiresISUP = routing, isup.NatureNational, true
	if number != "" {
		more = isup.AppendParameter(more, isup.GenericAddress, isup.PrivateAddress(kind, isup.NatureSubscriber, number))
	}
	if p.group.Get("sendid").Bool() {
		id := isup.Member{Selector: isup.CallingParty, Private: p.group.Get("services").Text == "IWPN", Group: uint32(p.group.Get("id").Int)}
		more = isup.AppendParameter(more, isup.BusinessGroup, id.Append(nil))
	}
	p.signal(more)
}

func (l *logic) enterNetwork(c *engine.Call, group rules.Row) (proceed rules.Decision) {
	p, isWhole := l.readPrivate(c, group)
	public, escapes := strings.CutPrefix(c.Facts.Called, group.Get("escape").Text)
	switch c.Facts.Group = group.Key(); {
	case c.Facts.Emergency, !group.Get("number").Bool():
		editorOf(c).private = []byte{}
	case escapes:
		c.Facts.Called, editorOf(c).private = public, []byte{}
	case !isWhole:
		return engine.Treatment(l.policy, "BLDN")
	case group.Get("servicenode").Text != "":
		var request []byte
		if group.Get("spr").Bool() {
			request = isup.AppendParameter(nil, isup.SpecialProcessingRequest, []byte{isup.ServiceProcessing})
		}
		p.sendTo(group.Get("servicenode").Text, isup.AddressDialled, c.Facts.Called, request)
	default:
		return p.translate(c.Facts.Called)
	}
	return proceed
}

func (p *privateCall) translate(number string) (proceed rules.Decision) {
	t := mbg.Translate(p.call.Evaluator(), p.policy, p.group, number)
	if t.Called == "" {
		return engine.Treatment(p.policy, "BGNO")
	}
	for kind, replaces := range map[byte]bool{isup.ClassMark: true, isup.PrivateAccount: p.codes[isup.PrivateAccount] == nil} {
		if digits, _ := isup.ParseDigits(t.Row.Get(codeNames[kind]).Text); replaces && digits.Len() > 0 {
			p.codes[kind] = isup.GenericBCD(kind, digits)
		}
	}
	p.sendTo(t.Called, isup.AddressDestination, t.Private, nil)
	return proceed
}

// groupOf returns the group that a call names, or else the number's own.
func (l *logic) groupOf(iam *isup.Message, number rules.Row) rules.Row {
	entries, _ := iam.Find(isup.BusinessGroup)
	for entry := range isup.Members(entries) {
		if mbg.IsMember(entry) {
			return l.groups.Of(entry)
		}
	}
	return number.Get("group").Target
}

// serve is a service node: it translates a private network's dialled number, or a group's destination again.
func (l *logic) serve(c *engine.Call, number rules.Row) (proceed rules.Decision) {
	iam := c.Received()
	group := l.groupOf(&iam, number)
	if group.Table() == nil {
		return engine.Treatment(l.policy, "BGID")
	}
	if c.Facts.Group = group.Key(); iam.Address(isup.AddressDestination) != "" {
		return l.reroute(c, group, number)
	}
	p, isWhole := l.readPrivate(c, group)
	if !isWhole {
		return engine.Treatment(l.policy, "BLDN")
	}
	return p.translate(iam.Address(isup.AddressDialled))
}

func (l *logic) reroute(c *engine.Call, group, number rules.Row) (proceed rules.Decision) {
	iam := c.Received()
	t := mbg.Translate(c.Evaluator(), l.policy, group, iam.Address(isup.AddressDestination))
	if t.Called == "" {
		return engine.Treatment(l.policy, "BGNO")
	}
	entries, _ := iam.Find(isup.BusinessGroup)
	if len(entries) == 0 {
		entries = isup.Member{Selector: isup.CallingParty}.Append(nil)
	}
	var edited []byte
	for entry := range isup.Members(entries) {
		if entry.Selector == isup.CallingParty {
			entry.Group, entry.Subgroup = cmp.Or(entry.Group, uint32(group.Get("id").Int)), cmp.Or(entry.Subgroup, uint16(number.Get("subgroup").Int))
		}
		if privileges := number.Get("privileges"); entry.Selector == isup.CallingParty && privileges.Text != "" {
			entry.Privileges = uint8(privileges.Int)
		}
		edited = entry.Append(edited)
	}
	private := isup.AppendParameter(nil, isup.BusinessGroup, edited)
	if t.Private != "" {
		private = isup.AppendParameter(private, isup.GenericAddress, isup.PrivateAddress(isup.AddressDestination, isup.NatureAbbreviated, t.Private))
	}
	c.Facts.Called, c.RequiresISUP, editorOf(c).private = t.Called, true, private
	return proceed
}

// leaveNetwork is the egress node: it picks a facility, and delivers the private number and the codes.
func (l *logic) leaveNetwork(c *engine.Call, number rules.Row) rules.Decision {
	iam := c.Received()
	group, destination := l.groupOf(&iam, number), iam.Address(isup.AddressDestination)
	if group.Table() == nil {
		return engine.Treatment(l.policy, "BGID")
	}
	p, isWhole := l.readPrivate(c, group)
	row, _ := c.Evaluator().Lookup(l.policy.Table("IWPNEGR"), group.Key(), p.codes[isup.ClassMark].Spelling(), p.codes[isup.PrivateAuthorization].Spelling())
	switch {
	case destination == "":
		return engine.Treatment(l.policy, "BGNO")
	case !isWhole || row.Table() == nil:
		return engine.Treatment(l.policy, "BLDN")
	}
	p.signal(nil)
	c.Facts.Group, c.Facts.Nature, c.RequiresISUP = group.Key(), isup.NatureSubscriber, false
	return rules.Decision{Verb: rules.Route, Number: destination, Routes: row.Get("rtelist").Routes}
}
