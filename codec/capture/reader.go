package capture

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// Layer is the protocol that a Record's octets are in.
type Layer string

// The layers that a capture is taken apart to.
const (
	M3UA Layer = "M3UA"
	// MTP3 begins with the service information octet.
	MTP3 Layer = "MTP3"
	// ISUP, SCCP and TCAP come only from hex files, without a routing label.
	ISUP Layer = "ISUP"
	SCCP Layer = "SCCP"
	TCAP Layer = "TCAP"
	// Empty is a frame that carries no signalling message, such as an acknowledgement.
	Empty Layer = ""
	// Unknown is a protocol that this package does not read.
	Unknown Layer = "unknown"
)

// Record is one message. A frame may hold several.
type Record struct {
	Frame int
	Time  time.Time
	// Path names the layers around the message, outermost first.
	Path   []string
	Layer  Layer
	Octets []byte
	// Err says why the frame could not be taken further apart.
	Err error
}

// maxFrame is the longest frame that is read.
const maxFrame = 1 << 20

// Read yields the messages of a pcap, pcapng or hex file. It ends with an error only if the file
// itself cannot be read on; a damaged frame is a Record.
func Read(r io.Reader) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		source := bufio.NewReaderSize(r, 64<<10)
		next, err := openFrames(source)
		if next == nil && err == nil {
			readHex(source, yield)
			return
		}
		d := &dissector{streams: map[flow]*stream{}}
		for frame := 1; err == nil; frame++ {
			var octets []byte
			var link layers.LinkType
			if octets, link, d.time, err = next(); err != nil {
				err = endOfFile(err, frame)
				break
			}
			for _, record := range d.frame(frame, link, octets) {
				if !yield(record, nil) {
					return
				}
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Record{}, err)
		}
	}
}

func endOfFile(err error, frame int) error {
	if errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("the capture is damaged or cut short at frame %d: %w", frame, err)
}

type frames func() ([]byte, layers.LinkType, time.Time, error)

// openFrames returns nil for a file that is neither pcap nor pcapng.
func openFrames(source *bufio.Reader) (frames, error) {
	magic, _ := source.Peek(4) // a shorter file is neither
	switch {
	case bytes.Equal(magic, []byte{0x0a, 0x0d, 0x0d, 0x0a}):
		file, err := pcapgo.NewNgReader(source, pcapgo.NgReaderOptions{WantMixedLinkType: true})
		if err != nil {
			return nil, fmt.Errorf("the pcapng header is damaged: %s", err.Error())
		}
		return guarded(func() ([]byte, layers.LinkType, time.Time, error) {
			octets, info, err := file.ReadPacketData()
			if err != nil {
				return nil, 0, time.Time{}, err
			}
			port, err := file.Interface(info.InterfaceIndex)
			return octets, port.LinkType, info.Timestamp, err
		}), nil
	case len(magic) == 4 && (magic[0] == 0xa1 && magic[1] == 0xb2 || magic[3] == 0xa1 && magic[2] == 0xb2 || magic[0] == 0x1f && magic[1] == 0x8b):
		file, err := pcapgo.NewReader(source)
		if err != nil {
			return nil, fmt.Errorf("the pcap header is damaged: %s", err.Error())
		}
		file.SetSnaplen(maxFrame)
		return guarded(func() (octets []byte, link layers.LinkType, at time.Time, err error) {
			var info gopacket.CaptureInfo
			octets, info, err = file.ReadPacketData()
			return octets, file.LinkType(), info.Timestamp, err
		}), nil
	}
	return nil, nil
}

// guarded turns the library's panics on a damaged file into errors.
func guarded(next frames) frames {
	return func() (octets []byte, link layers.LinkType, at time.Time, err error) {
		defer func() {
			if recover() != nil {
				err = errors.New("a block's lengths do not add up")
			}
		}()
		return next()
	}
}
