// Package capture reads and writes packet captures of SS7 traffic.
package capture

import (
	"io"
	"net"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/codec/mtp3"
)

const (
	m3uaPort       = 2905
	dataHeaderSize = 16
)

// Writer writes M3UA messages to a pcap file, wrapped in Ethernet, IPv4 and SCTP.
type Writer struct {
	file   *pcapgo.Writer
	frames uint32
}

// NewWriter starts a pcap file on w.
func NewWriter(w io.Writer) (*Writer, error) {
	file := pcapgo.NewWriter(w)
	return &Writer{file: file}, file.WriteFileHeader(1<<16, layers.LinkTypeEthernet)
}

// Write adds one encoded M3UA message. Each end's address is 10 followed by its point code.
func (w *Writer) Write(at time.Time, from, to mtp3.PointCode, message []byte) error {
	w.frames++
	packet := gopacket.NewSerializeBuffer()
	err := gopacket.SerializeLayers(packet, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true},
		&layers.Ethernet{SrcMAC: mac(from), DstMAC: mac(to), EthernetType: layers.EthernetTypeIPv4},
		&layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolSCTP, SrcIP: ip(from), DstIP: ip(to)},
		&layers.SCTP{SrcPort: m3uaPort, DstPort: m3uaPort, VerificationTag: 1},
		&layers.SCTPData{
			SCTPChunk:     layers.SCTPChunk{Length: uint16(dataHeaderSize + len(message))},
			BeginFragment: true, EndFragment: true, TSN: w.frames, StreamId: 1, StreamSequence: uint16(w.frames),
			PayloadProtocol: m3ua.PPID, Payload: message,
		})
	if err != nil {
		return err
	}
	frame := packet.Bytes()
	return w.file.WritePacket(gopacket.CaptureInfo{Timestamp: at, CaptureLength: len(frame), Length: len(frame)}, frame)
}

func ip(pc mtp3.PointCode) net.IP { return net.IP{10, byte(pc >> 16), byte(pc >> 8), byte(pc)} }

func mac(pc mtp3.PointCode) net.HardwareAddr { return append(net.HardwareAddr{2, 0}, ip(pc)...) }
