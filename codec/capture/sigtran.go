package capture

import (
	"encoding/binary"

	"github.com/cordboard/cordboard/codec/m3ua"
)

func (d *dissector) adaptation(protocol string, message []byte) {
	switch protocol {
	case "m3ua":
		d.emit(M3UA, message, nil)
	case "m2ua":
		d.m2ua(message)
	case "m2pa":
		d.m2pa(message)
	default:
		d.unknown(protocol, message)
	}
}

// m2ua has M3UA's header and parameters (RFC 3331 3.3.1.1).
func (d *dissector) m2ua(message []byte) {
	const data, protocolData, protocolDataTTC = 0x0601, 0x0300, 0x0301
	d.enter("M2UA")
	var m m3ua.Message
	_ = m.Decode(message) // the class is not one of M3UA's, and only a sound message has its parameters set
	if m.Kind != data && m.Parameters != nil {
		return
	}
	if msu, found := m.Find(protocolData); found {
		d.emit(MTP3, msu, nil)
	} else {
		msu, _ = m.Find(protocolDataTTC)
		if len(msu) > 0 {
			d.emit(MTP3, msu[1:], nil)
		} else {
			d.damaged("M2UA", message)
		}
	}
}

// m2pa has sequence numbers and a priority octet before the message (RFC 4165 2.3.1).
func (d *dissector) m2pa(message []byte) {
	const userData, linkStatus, headerSize = 0x0b01, 0x0b02, 16
	d.enter("M2PA")
	switch {
	case len(message) < headerSize:
		d.damaged("M2PA", message)
	case binary.BigEndian.Uint16(message[2:]) == linkStatus:
	case binary.BigEndian.Uint16(message[2:]) != userData:
		d.unknown("this class or type of M2PA message", message)
	case len(message) > headerSize:
		d.emit(MTP3, message[headerSize+1:], nil)
	}
}
