package dissect

import (
	"fmt"
	"strconv"

	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/codec/sccp"
)

// managementType is a message's abbreviation, and what that stands for.
type managementType struct{ name, meaning string }

// subsystemMessages are SCCP management's (Q.713 5.3). The last three are ANSI's.
var subsystemMessages = map[byte]managementType{
	1: {"SSA", "subsystem allowed"}, 2: {"SSP", "subsystem prohibited"}, 3: {"SST", "subsystem status test"},
	4: {"SOR", "subsystem out of service request"}, 5: {"SOG", "subsystem out of service grant"}, 6: {"SSC", "subsystem congested"},
	0xfd: {"SBR", "subsystem backup routing"}, 0xfe: {"SNR", "subsystem normal routing"}, 0xff: {"SRT", "subsystem routing status test"},
}

// cutPointCode reads a point code whose low octet comes first.
func (m *Message) cutPointCode(b []byte) (pc PointCode, rest []byte, found bool) {
	pc.Variant = m.variant
	switch {
	case m.variant == mtp3.ITU && len(b) >= 2:
		pc.Value = mtp3.PointCode(b[0]) | mtp3.PointCode(b[1]&0x3f)<<8
		return pc, b[2:], true
	case m.variant == mtp3.ANSI && len(b) >= 3:
		pc.Value = mtp3.PointCode(b[0]) | mtp3.PointCode(b[1])<<8 | mtp3.PointCode(b[2])<<16
		return pc, b[3:], true
	}
	return pc, nil, false
}

func (m *Message) subsystemManagement(b []byte) error {
	pc, rest, found := m.cutPointCode(b[min(2, len(b)):])
	if !found {
		m.opaque("SCMG", b)
		return fmt.Errorf("SCCP management: %w", sccp.ErrTruncated)
	}
	kind, known := subsystemMessages[b[0]]
	if !known {
		m.opaque("SCMG", b)
		return fmt.Errorf("SCCP management: there is no message of type %d", b[0])
	}
	parts := []Node{
		{Name: "meaning", Value: kind.meaning},
		{Name: "affected subsystem", Value: strconv.Itoa(int(b[1]))},
		{Name: "affected point code", Value: pc.String()},
	}
	if kind.name == "SSC" && len(rest) >= 2 {
		parts = append(parts, Node{Name: "congestion level", Value: strconv.Itoa(int(rest[1] & 0xf))})
	}
	m.add("SCMG", kind.name, parts...)
	m.Summary = fmt.Sprintf("subsystem %d at %v", b[1], pc)
	return nil
}

// destinationMessages are those of MTP3's management that are about a destination, by their headings (Q.704 15).
var destinationMessages = map[byte]managementType{
	0x14: {"TFP", "transfer prohibited"}, 0x34: {"TFR", "transfer restricted"}, 0x54: {"TFA", "transfer allowed"},
	0x23: {"TFC", "transfer controlled"}, 0x15: {"RST", "route set test, prohibited"}, 0x25: {"RSR", "route set test, restricted"},
	0x1a: {"UPU", "user part unavailable"},
}

// networkManagement adds to the last node what a message says of a destination, if it is such a one.
func (m *Message) networkManagement(message mtp3.Message) {
	const signallingNetworkManagement = 0
	if message.Service != signallingNetworkManagement || len(message.Payload) == 0 {
		return
	}
	kind, known := destinationMessages[message.Payload[0]]
	pc, _, found := m.cutPointCode(message.Payload[1:])
	if known && found {
		last := &m.Tree[len(m.Tree)-1]
		last.Parts = append(last.Parts, Node{Name: kind.name, Value: kind.meaning}, Node{Name: "destination", Value: pc.String()})
		m.Summary = fmt.Sprintf("%s for %v", kind.name, pc)
	}
}
