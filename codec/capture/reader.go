package capture

import (
	"bufio"
	"bytes"
	"compress/gzip"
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
	// ISUP, SCCP and TCAP have no routing label.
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
	// Remark says why a frame is Empty although it may have signalling in it, such as a part of a later message.
	Remark string
}

// maxFrame is the longest frame that is read.
const maxFrame = 1 << 20

// Read yields the messages of a pcap, pcapng or hex file. It ends with an error only if the file
// itself cannot be read on; a damaged frame is a Record.
func Read(r io.Reader) iter.Seq2[Record, error] {
	return ReadEncoded(r, func(text io.Reader) (io.Reader, error) { return text, nil })
}

// ReadEncoded is Read for hex files in any encoding that toUTF8 knows.
func ReadEncoded(r io.Reader, toUTF8 func(io.Reader) (io.Reader, error)) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		source, err := unzipped(r)
		if err != nil {
			yield(Record{}, err)
			return
		}
		next, err := openFrames(source)
		if err != nil {
			yield(Record{}, err)
			return
		}
		d := &dissector{streams: map[flow]*stream{}}
		if next != nil {
			readFrames(next, d, yield)
			return
		}
		text, err := toUTF8(source)
		if err != nil {
			yield(Record{}, notHex(err))
			return
		}
		readHex(text, d, yield)
	}
}

func unzipped(r io.Reader) (*bufio.Reader, error) {
	const bufferSize = 64 << 10
	source := bufio.NewReaderSize(r, bufferSize)
	magic, _ := source.Peek(2) // a shorter file is not compressed
	if !bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		return source, nil
	}
	inner, err := gzip.NewReader(source)
	if err != nil {
		return nil, fmt.Errorf("the gzip header is damaged: %w", err)
	}
	return bufio.NewReaderSize(inner, bufferSize), nil
}

func readFrames(next frames, d *dissector, yield func(Record, error) bool) {
	for number := 1; ; number++ {
		f, err := next()
		if err != nil {
			if yieldAll(d.finish(), yield) && !errors.Is(err, io.EOF) {
				yield(Record{}, fmt.Errorf("the capture is damaged or cut short at frame %d: %w", number, err))
			}
			return
		}
		if !yieldAll(d.frame(number, func() { d.captured(f) }), yield) {
			return
		}
	}
}

func yieldAll(records []Record, yield func(Record, error) bool) bool {
	for _, record := range records {
		if !yield(record, nil) {
			return false
		}
	}
	return true
}

type capturedFrame struct {
	octets []byte
	link   layers.LinkType
	info   gopacket.CaptureInfo
}

type frames func() (capturedFrame, error)

// openFrames returns nil for a file that is neither pcap nor pcapng.
func openFrames(source *bufio.Reader) (frames, error) {
	magic, _ := source.Peek(4) // a shorter file is neither
	switch {
	case bytes.Equal(magic, []byte{0x0a, 0x0d, 0x0d, 0x0a}):
		return openPcapng(source)
	case bytes.HasPrefix(magic, []byte{0xa1, 0xb2}), len(magic) == 4 && bytes.HasSuffix(magic, []byte{0xb2, 0xa1}):
		return openPcap(source)
	}
	return nil, nil
}

func openPcap(source io.Reader) (frames, error) {
	file, err := pcapgo.NewReader(source)
	if err != nil {
		return nil, fmt.Errorf("the pcap header is damaged: %s", err.Error())
	}
	file.SetSnaplen(maxFrame)
	return guarded(func() (capturedFrame, error) {
		octets, info, err := file.ReadPacketData()
		if errors.Is(err, io.EOF) && info.CaptureLength > 0 { // the file ends just after the frame's header
			err = io.ErrUnexpectedEOF
		}
		return capturedFrame{octets, file.LinkType(), info}, err
	}), nil
}

func openPcapng(source *bufio.Reader) (frames, error) {
	blocks := &blockChecker{source: source}
	var file *pcapgo.NgReader
	_, err := guarded(func() (_ capturedFrame, err error) {
		file, err = pcapgo.NewNgReader(blocks, pcapgo.NgReaderOptions{WantMixedLinkType: true})
		return capturedFrame{}, err
	})()
	if err != nil {
		return nil, fmt.Errorf("the pcapng header is damaged: %s", err.Error())
	}
	return guarded(func() (capturedFrame, error) {
		octets, info, err := file.ReadPacketData()
		if err != nil {
			return capturedFrame{}, err
		}
		port, err := file.Interface(info.InterfaceIndex)
		return capturedFrame{octets, port.LinkType, info}, err
	}), nil
}

// guarded turns the library's panics on a damaged file into errors.
func guarded(next frames) frames {
	return func() (_ capturedFrame, err error) {
		defer func() {
			if recover() != nil {
				err = errBlockLengths
			}
		}()
		return next()
	}
}
