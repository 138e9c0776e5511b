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
	if _ = m.Decode(message); m.Kind != data && len(message) >= m3ua.HeaderSize { // the class is not one of M3UA's
		return
	}
	if msu, found := m.Find(protocolData); found {
		d.emit(MTP3, msu, nil)
	} else if msu, _ = m.Find(protocolDataTTC); len(msu) > 0 {
		d.emit(MTP3, msu[1:], nil)
	} else {
		d.damaged("M2UA", message)
	}
}

// m2pa has sequence numbers and a priority octet before the message (RFC 4165 2.3.1).
func (d *dissector) m2pa(message []byte) {
	const userData, headerSize = 0x0b01, 16
	d.enter("M2PA")
	switch {
	case len(message) < headerSize:
		d.damaged("M2PA", message)
	case binary.BigEndian.Uint16(message[2:]) == userData && len(message) > headerSize:
		d.emit(MTP3, message[headerSize+1:], nil)
	}
}

// mtp2 passes over fill-in and link status units (Q.703 2.3.3).
func (d *dissector) mtp2(unit []byte) {
	const headerSize, leastMessage, longMessage, checkSize = 3, 3, 63, 2
	d.enter("MTP2")
	if len(unit) < headerSize || int(unit[2]&0x3f) > len(unit)-headerSize {
		d.damaged("MTP2", unit)
		return
	}
	switch length := int(unit[2] & 0x3f); {
	case length < leastMessage:
	case length < longMessage:
		d.emit(MTP3, unit[headerSize:headerSize+length], nil)
	case endsWithCheckBits(unit):
		d.emit(MTP3, unit[headerSize:len(unit)-checkSize], nil)
	default:
		d.emit(MTP3, unit[headerSize:], nil)
	}
}

// endsWithCheckBits tells whether the capture kept them, which a long unit's length does not (Q.703 4.2).
func endsWithCheckBits(unit []byte) bool {
	const polynomial, goodRemainder = 0x8408, 0xf0b8
	remainder := uint16(0xffff)
	for _, octet := range unit {
		remainder ^= uint16(octet)
		for range 8 {
			remainder = remainder>>1 ^ remainder&1*polynomial
		}
	}
	return remainder == goodRemainder
}
