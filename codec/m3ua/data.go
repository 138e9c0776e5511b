package m3ua

import (
	"encoding/binary"

	"github.com/cordboard/cordboard/codec/mtp3"
)

const labelSize = 12

// ProtocolData reads the MTP3 message that a DATA message carries (3.3.1).
func (m *Message) ProtocolData() (mtp3.Message, error) {
	value, ok := m.Find(TagProtocolData)
	if !ok {
		return mtp3.Message{}, MissingParameter
	}
	if len(value) < labelSize {
		return mtp3.Message{}, ParameterFieldError
	}
	return mtp3.Message{
		OPC:      mtp3.PointCode(binary.BigEndian.Uint32(value)),
		DPC:      mtp3.PointCode(binary.BigEndian.Uint32(value[4:])),
		Service:  mtp3.Service(value[8]),
		Network:  mtp3.Network(value[9]),
		Priority: value[10],
		SLS:      value[11],
		Payload:  value[labelSize:],
	}, nil
}

// ProtocolData adds an MTP3 message to a DATA message.
func (b Builder) ProtocolData(m mtp3.Message) Builder {
	b = b.header(TagProtocolData, labelSize+len(m.Payload))
	b.buf = binary.BigEndian.AppendUint32(b.buf, uint32(m.OPC))
	b.buf = binary.BigEndian.AppendUint32(b.buf, uint32(m.DPC))
	b.buf = append(b.buf, byte(m.Service), byte(m.Network), m.Priority, m.SLS)
	b.buf = append(b.buf, m.Payload...)
	return b.pad()
}

// AffectedPointCode is a point code under a mask that counts its wildcard low bits (3.4.1).
type AffectedPointCode uint32

// Covers reports whether pc is one of the affected point codes.
func (a AffectedPointCode) Covers(pc mtp3.PointCode) bool {
	wildcards := a >> 24
	return uint32(a&0xffffff)>>wildcards == uint32(pc)>>wildcards
}
