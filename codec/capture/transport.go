package capture

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/cordboard/cordboard/codec/m3ua"
)

// maxStreams is how many unfinished messages and TCP connections are followed at once.
const maxStreams = 4096

// flow is one direction of a TCP connection, or of one SCTP stream.
type flow struct {
	hosts, ports gopacket.Flow
	stream       uint16
}

// stream is the start of a message whose end is in a later frame.
type stream struct {
	partial []byte
	next    uint32 // the TCP sequence number
}

func (d *dissector) stream(f flow) (s *stream, isNew bool) {
	if s = d.streams[f]; s != nil {
		return s, false
	}
	if len(d.streams) == maxStreams {
		clear(d.streams)
	}
	d.streams[f] = &stream{}
	return d.streams[f], true
}

var (
	protocolOfPPID = map[uint32]string{2: "m2ua", m3ua.PPID: "m3ua", 5: "m2pa"}
	protocolOfPort = map[uint16]string{2904: "m2ua", m3uaPort: "m3ua", 3565: "m2pa"}
)

// sctp reads each DATA chunk. It checks no checksum, since old captures have Adler-32 and offloaded ones none.
func (d *dissector) sctp(f flow, from, to uint16, chunks []byte) {
	const chunkData, flagEnd, flagBegin = 0, 1, 2
	d.enter("SCTP")
	for around := d.path; len(chunks) >= 4; d.path = around {
		length := int(binary.BigEndian.Uint16(chunks[2:]))
		if length < 4 || length > len(chunks) || chunks[0] == chunkData && length < dataHeaderSize {
			d.damaged("an SCTP chunk", chunks)
			return
		}
		chunk := chunks[:length]
		if chunks = chunks[min((length+3)&^3, len(chunks)):]; chunk[0] != chunkData {
			continue
		}
		message, flags, ppid := chunk[dataHeaderSize:], chunk[1], binary.BigEndian.Uint32(chunk[12:])
		if f.stream = binary.BigEndian.Uint16(chunk[8:]); flags&(flagBegin|flagEnd) != flagBegin|flagEnd {
			s, _ := d.stream(f)
			if flags&flagBegin != 0 || len(s.partial) > maxFrame {
				s.partial = nil
			}
			if s.partial = append(s.partial, message...); flags&flagEnd == 0 {
				continue
			}
			message = s.partial
			delete(d.streams, f)
		}
		protocol := protocolOfPPID[ppid]
		if ppid == 0 || ppid == m3ua.PPID<<24 { // unset, or in the wrong byte order
			protocol = cmp.Or(protocolOfPort[from], protocolOfPort[to])
		}
		d.adaptation(cmp.Or(protocol, fmt.Sprintf("SCTP payload protocol %d", ppid)), message)
	}
}

// tcp takes a stream for M3UA wherever it looks like it, and finds its place again after a gap.
func (d *dissector) tcp(f flow, segment *layers.TCP) {
	d.enter("TCP")
	payload := segment.Payload
	if segment.SYN {
		delete(d.streams, f)
	}
	if len(payload) == 0 {
		return
	}
	s, isNew := d.stream(f)
	switch repeated := int(int32(s.next - segment.Seq)); {
	case isNew || repeated < 0:
		s.partial = nil
	case repeated >= len(payload):
		return
	default:
		payload = payload[repeated:]
	}
	s.next = segment.Seq + uint32(len(segment.Payload))
	input := slices.Concat(s.partial, payload)
	for len(input) >= m3ua.HeaderSize {
		length, err := m3ua.Length(input)
		switch onPort := protocolOfPort[uint16(segment.SrcPort)] == "m3ua" || protocolOfPort[uint16(segment.DstPort)] == "m3ua"; {
		case err == nil && input[0] == 1 && length > len(input):
			s.partial = input
			return
		case err == nil && input[0] == 1:
			d.emit(M3UA, input[:length], nil)
			input = input[length:]
		case onPort:
			d.damaged("M3UA", input)
			input = nil
		default:
			d.enter("unknown")
			input = nil
		}
	}
	s.partial = input
}
