package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// Link types that gopacket has no names for.
const (
	linkMTP2WithHeader layers.LinkType = 139
	linkMTP2           layers.LinkType = 140
	linkMTP3           layers.LinkType = 141
	linkExportedPDU    layers.LinkType = 252
)

// dissector takes frames apart, and keeps what one leaves for the next.
type dissector struct {
	streams map[flow]*stream

	number  int
	time    time.Time
	path    []string
	records []Record
}

func (d *dissector) frame(number int, link layers.LinkType, octets []byte) []Record {
	const pseudoHeaderSize = 4
	d.number, d.path, d.records = number, nil, nil
	switch link {
	case linkMTP2WithHeader:
		d.mtp2(octets[min(pseudoHeaderSize, len(octets)):])
	case linkMTP2:
		d.mtp2(octets)
	case linkMTP3:
		d.emit(MTP3, octets, nil)
	case linkExportedPDU:
		d.exportedPDU(octets)
	case layers.LinkTypeEthernet, layers.LinkTypeLinuxSLL, layers.LinkTypeLinuxSLL2, layers.LinkTypeNull, layers.LinkTypeLoop,
		layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeIPv6:
		d.network(link, octets)
	default:
		d.unknown(fmt.Sprintf("link type %d", link), octets)
	}
	if len(d.records) == 0 {
		d.emit(Empty, nil, nil)
	}
	return d.records
}

func (d *dissector) enter(layer string) { d.path = append(slices.Clip(d.path), layer) }

func (d *dissector) emit(layer Layer, octets []byte, err error) {
	d.records = append(d.records, Record{d.number, d.time, d.path, layer, octets, err})
}

func (d *dissector) unknown(what string, octets []byte) {
	d.emit(Unknown, octets, errors.New("unknown layer: "+what))
}

func (d *dissector) damaged(layer string, octets []byte) {
	d.emit(Unknown, octets, errors.New(layer+" is damaged or cut short"))
}

func (d *dissector) network(first gopacket.Decoder, octets []byte) {
	packet := gopacket.NewPacket(octets, first, gopacket.DecodeOptions{NoCopy: true})
	var hosts gopacket.Flow
	for _, layer := range packet.Layers() {
		switch l := layer.(type) {
		case gopacket.NetworkLayer:
			hosts = l.NetworkFlow()
		case *layers.SCTP:
			d.sctp(flow{hosts, l.TransportFlow(), 0}, uint16(l.SrcPort), uint16(l.DstPort), l.Payload)
			return
		case *layers.TCP:
			d.tcp(flow{hosts, l.TransportFlow(), 0}, l)
			return
		case *gopacket.Fragment:
			d.unknown("an IP fragment", l.Payload())
			return
		case *gopacket.DecodeFailure:
			d.enter("unknown")
			return
		}
		d.enter(layer.LayerType().String())
	}
}

// exportedPDU reads Wireshark's framing: tags, of which one names the protocol, and then the message.
func (d *dissector) exportedPDU(octets []byte) {
	const tagEnd, tagProtocol = 0, 12
	d.enter("exported PDU")
	protocol := ""
	for tag := uint16(tagProtocol); tag != tagEnd; {
		if len(octets) < 4 || int(binary.BigEndian.Uint16(octets[2:])) > len(octets)-4 {
			d.damaged("the exported PDU", octets)
			return
		}
		end := 4 + int(binary.BigEndian.Uint16(octets[2:]))
		if tag = binary.BigEndian.Uint16(octets); tag == tagProtocol {
			protocol = strings.ToLower(strings.TrimRight(string(octets[4:end]), "\x00"))
		}
		octets = octets[end:]
	}
	switch protocol {
	case "mtp3":
		d.emit(MTP3, octets, nil)
	case "mtp2":
		d.mtp2(octets)
	case "sctp":
		d.network(layers.LayerTypeSCTP, octets)
	case "ip":
		d.network(layers.LinkTypeRaw, octets)
	default:
		d.adaptation(protocol, octets)
	}
}
