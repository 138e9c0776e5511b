package dissect

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/cordboard/cordboard/codec/ber"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/codec/sccp"
	"github.com/cordboard/cordboard/codec/tcap"
	"github.com/cordboard/cordboard/codec/tcap/itu"
	"github.com/cordboard/cordboard/runtime/internal/dialogue"
	"github.com/cordboard/cordboard/runtime/internal/fields"
	"github.com/cordboard/cordboard/runtime/internal/pick"
)

func (m *Message) sccp(b []byte) error {
	var message sccp.Message
	if err := message.Decode(b, m.variant); err != nil {
		if m.opaque("SCCP", b); errors.Is(err, sccp.ErrUnsupported) {
			return nil
		}
		return fmt.Errorf("SCCP: %w", err)
	}
	parts := []Node{m.address("called", &message.Called), m.address("calling", &message.Calling)}
	if message.Type.IsReturn() {
		parts = append(parts, Node{Name: "cause", Value: sccp.CauseName(message.Class)})
	}
	if segment, segmented := message.Segmentation(); segmented && (!segment.First || segment.Remaining > 0) {
		parts = append(parts, Node{Name: "segment", Value: fmt.Sprintf("%d more follow", segment.Remaining)}, octets("data", message.Data))
		m.add("SCCP", message.Type.String(), parts...)
		return nil
	}
	m.add("SCCP", message.Type.String(), parts...)
	if known := dialogue.Describe(b); m.variant == mtp3.ANSI && known.Kind != "TCAP" && !itu.Is(message.Data) {
		m.Called, m.Calling = cmp.Or(known.Get("number"), known.Get("lrn")), known.Get("calling")
		m.Summary = known.Kind + "  " + fields.Join(known.Values)
	}
	return m.tcap(message.Data, isINAP(&message))
}

func (m *Message) address(name string, a *sccp.Address) Node {
	n := Node{Name: name, Value: pick.If(a.RouteOnSSN, "route on subsystem", "route on title")}
	if a.HasPC {
		n.Parts = append(n.Parts, Node{Name: "point code", Value: PointCode{a.PC, m.variant}.String()})
	}
	if a.HasSSN {
		n.Parts = append(n.Parts, Node{Name: "subsystem", Value: fmt.Sprint(a.SSN)})
	}
	if number, digits, titled := a.GlobalTitle(m.variant); titled {
		n.Parts = append(n.Parts, Node{Name: "title", Value: fmt.Sprintf("%v, translation type %d", digits, number)})
	}
	return n
}

// tcap explains a package of ANSI or ITU. Any other data is shown as it is.
func (m *Message) tcap(b []byte, isINAP bool) error {
	const private = 0xe0
	if itu.Is(b) {
		return m.ituTCAP(b, isINAP)
	}
	var p tcap.Package
	if len(b) == 0 || b[0] < private {
		m.Tree, m.Type = append(m.Tree, octets("data", b)), cmp.Or(m.Type, "TCAP")
		return nil
	}
	if err := p.Decode(b); err != nil {
		m.opaque("TCAP", b)
		return fmt.Errorf("TCAP: %w", err)
	}
	parts := []Node{octets("transaction", append(p.Originating[:len(p.Originating):len(p.Originating)], p.Responding...))}
	defer func() { m.add("TCAP", p.Type.String(), parts...) }()
	for rest := p.Components; len(rest) > 0; {
		c, after, err := tcap.NextComponent(rest)
		if err != nil {
			return fmt.Errorf("TCAP: %w", err)
		}
		component := Node{Name: c.Type.String(), Value: fmt.Sprintf("code %04X", uint16(c.Code))}
		for tag, value := range ber.All(c.Parameters) {
			component.Parts = append(component.Parts, octets(fmt.Sprintf("parameter %X", uint32(tag)), value))
		}
		parts, rest = append(parts, component), after
	}
	if m.Summary != "" {
		parts = append(parts, Node{Name: "meaning", Value: m.Summary})
	}
	return nil
}
