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
	linkSCCP           layers.LinkType = 142
	linkSCTP           layers.LinkType = 248
	linkExportedPDU    layers.LinkType = 252
)

// sctpOverUDP is the port of RFC 6951.
const sctpOverUDP = 9899

// dissector takes frames apart, and keeps what one leaves for the next.
type dissector struct {
	streams map[flow]*stream

	number  int
	time    time.Time
	path    []string
	remark  string
	records []Record
}

// frame returns what read finds in a frame, which is at least one record.
func (d *dissector) frame(number int, read func()) []Record {
	d.number = number
	d.path = nil
	d.remark = ""
	d.records = nil
	read()
	isOwn := func(r Record) bool { return r.Frame == number }
	if !slices.ContainsFunc(d.records, isOwn) {
		d.records = append(d.records, Record{Frame: number, Time: d.time, Path: d.path, Layer: Empty, Remark: d.remark})
	}
	return d.records
}

// captured reads a frame of a capture, which may have kept only its beginning.
func (d *dissector) captured(f capturedFrame) {
	d.time = f.info.Timestamp
	d.link(f.link, f.octets)
	hasError := func(r Record) bool { return r.Err != nil }
	if f.info.Length > len(f.octets) && !slices.ContainsFunc(d.records, hasError) {
		d.emit(Unknown, nil, fmt.Errorf("the capture kept only %d of the frame's %d octets", len(f.octets), f.info.Length))
	}
}

func (d *dissector) link(link layers.LinkType, octets []byte) {
	switch link {
	case linkMTP2WithHeader:
		d.mtp2WithHeader(octets)
	case linkMTP2:
		d.mtp2(octets, isExtended(octets))
	case linkMTP3:
		d.emit(MTP3, octets, nil)
	case linkSCCP:
		d.emit(SCCP, octets, nil)
	case linkSCTP:
		d.network(layers.LayerTypeSCTP, octets)
	case linkExportedPDU:
		d.exportedPDU(octets)
	case layers.LinkTypeEthernet, layers.LinkTypeLinuxSLL, layers.LinkTypeLinuxSLL2, layers.LinkTypeNull, layers.LinkTypeLoop,
		layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeIPv6:
		d.network(link, octets)
	default:
		d.unknown(fmt.Sprintf("link type %d", link), octets)
	}
}

func (d *dissector) enter(layer string) { d.path = append(slices.Clip(d.path), layer) }

func (d *dissector) emit(layer Layer, octets []byte, err error) {
	d.records = append(d.records, Record{Frame: d.number, Time: d.time, Path: d.path, Layer: layer, Octets: octets, Err: err})
}

func (d *dissector) unknown(what string, octets []byte) {
	d.emit(Unknown, octets, errors.New("unknown layer: "+what))
}

// foreign is for the other traffic of an IP network, which may or may not be signalling.
func (d *dissector) foreign() {
	d.emit(Empty, nil, errors.New("unknown layer: the payload of "+d.innermost()))
	d.records[len(d.records)-1].Remark = "not read"
}

func (d *dissector) damaged(layer string, octets []byte) {
	d.emit(Unknown, octets, errors.New(layer+" is damaged or cut short"))
}

// harmlessLayers can carry no signalling, whatever follows them.
var harmlessLayers = gopacket.NewLayerClass([]gopacket.LayerType{
	layers.LayerTypeARP, layers.LayerTypeICMPv4, layers.LayerTypeICMPv6, layers.LayerTypeIGMP,
	layers.LayerTypeSTP, layers.LayerTypeLinkLayerDiscovery, layers.LayerTypeVRRP,
})

func (d *dissector) network(first gopacket.Decoder, octets []byte) {
	packet := gopacket.NewPacket(octets, first, gopacket.DecodeOptions{NoCopy: true})
	var hosts gopacket.Flow
	for _, layer := range packet.Layers() {
		switch l := layer.(type) {
		case gopacket.NetworkLayer:
			hosts = l.NetworkFlow()
		case *layers.SCTP:
			d.sctp(hosts, l)
			return
		case *layers.TCP:
			d.tcp(flow{hosts, l.TransportFlow(), 0}, l)
			return
		case *layers.UDP:
			if d.udp(hosts, l) {
				return
			}
		case *gopacket.Fragment:
			d.unknown("an IP fragment", l.Payload())
			return
		case *gopacket.Payload:
			d.foreign()
			return
		case *gopacket.DecodeFailure:
			d.emit(Unknown, l.LayerContents(), fmt.Errorf("%s cannot be read on: %w", d.innermost(), l.Error()))
			return
		}
		d.enter(layer.LayerType().String())
		if harmlessLayers.Contains(layer.LayerType()) {
			return
		}
	}
	if packet.Metadata().Truncated || len(packet.Layers()) == 0 {
		d.damaged("the frame", octets)
	} else if packet.TransportLayer() == nil {
		d.foreign()
	}
}

func (d *dissector) innermost() string {
	if len(d.path) == 0 {
		return "the frame"
	}
	return d.path[len(d.path)-1]
}

// udp reports whether the datagram is one that carries SCTP.
func (d *dissector) udp(hosts gopacket.Flow, datagram *layers.UDP) bool {
	if datagram.SrcPort != sctpOverUDP && datagram.DstPort != sctpOverUDP {
		return false
	}
	d.enter("UDP")
	var packet layers.SCTP
	if err := packet.DecodeFromBytes(datagram.Payload, gopacket.NilDecodeFeedback); err != nil {
		d.damaged("SCTP", datagram.Payload)
	} else {
		d.sctp(hosts, &packet)
	}
	return true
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
		tag = binary.BigEndian.Uint16(octets)
		if tag == tagProtocol {
			protocol = strings.ToLower(strings.TrimRight(string(octets[4:end]), "\x00"))
		}
		octets = octets[end:]
	}
	switch protocol {
	case "mtp3":
		d.emit(MTP3, octets, nil)
	case "mtp2":
		d.link(linkMTP2, octets)
	case "sccp":
		d.emit(SCCP, octets, nil)
	case "sctp":
		d.network(layers.LayerTypeSCTP, octets)
	case "ip":
		d.network(layers.LinkTypeRaw, octets)
	default:
		d.adaptation(protocol, octets)
	}
}
