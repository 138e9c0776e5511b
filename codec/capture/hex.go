package capture

import (
	"bufio"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/m3ua"
)

var namedLayers = map[string]Layer{"m3ua": M3UA, "mtp3": MTP3, "isup": ISUP, "isup-no-cic": ISUP, "sccp": SCCP, "tcap": TCAP}

// readHex reads a message a line, or dumps whose lines begin with offsets. A line may name its layer,
// as `LAYER HEX` or `FRAME LAYER LABEL HEX`.
func readHex(r io.Reader, yield func(Record, error) bool) {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxFrame)
	var held *Record // a dump's next line may add to it
	flush := func() bool {
		if held != nil && held.Layer == Empty {
			held.Layer = guessLayer(held.Octets)
		}
		return held == nil || yield(*held, nil)
	}
	for number, frame := 1, 0; lines.Scan(); number++ {
		text, _, _ := strings.Cut(strings.TrimPrefix(lines.Text(), "\ufeff"), "#")
		words := strings.Fields(strings.NewReplacer("0x", "", ",", " ", ":", " ").Replace(strings.ToLower(text)))
		if len(words) == 0 {
			continue
		}
		record, offset := readHexLine(words)
		if record.Err != nil && frame == 0 {
			yield(Record{}, errors.New("this is not a pcap, pcapng or hex file"))
			return
		}
		if held != nil && offset > 0 && offset == len(held.Octets) && len(held.Octets) < maxFrame {
			held.Octets = append(held.Octets, record.Octets...)
			continue
		}
		if !flush() {
			return
		}
		if frame++; record.Err != nil {
			record.Err = fmt.Errorf("line %d is not pairs of hexadecimal digits", number)
		}
		record.Frame, held = frame, &record
	}
	if flush() && lines.Err() != nil {
		yield(Record{}, fmt.Errorf("this is not a pcap, pcapng or hex file: %w", lines.Err()))
	}
}

func readHexLine(words []string) (r Record, offset int) {
	const dumpWidth = 16
	_, notNumbered := strconv.Atoi(words[0])
	name := ""
	switch place, err := strconv.ParseUint(words[0], 16, 24); {
	case namedLayers[words[0]] != Empty:
		name, words = words[0], words[1:]
	case notNumbered == nil && len(words) >= 4 && strings.Trim(words[1], "0123456789abcdef") != "" || len(words) >= 4 && namedLayers[words[1]] != Empty:
		name, words = words[1], words[len(words)-1:]
	case err == nil && len(words) > 1 && len(words[1]) == 2 && (len(words[0]) >= 4 && place%8 == 0 || words[0] == "0"):
		if offset, words = int(place), words[1:]; len(words) > dumpWidth && len(words[len(words)-1]) != 2 || offset > 0 {
			words = words[:min(len(words), dumpWidth)]
		}
		if text := slices.IndexFunc(words, func(word string) bool { return len(word) != 2 }); text >= 0 {
			words = words[:text] // the dump's column of characters
		}
	}
	r.Octets, r.Err = hex.DecodeString(strings.Join(words, ""))
	switch r.Layer = namedLayers[name]; {
	case r.Err != nil:
		r.Layer = Unknown
	case name == "isup-no-cic":
		r.Octets = append([]byte{0, 0}, r.Octets...)
	case name != "" && r.Layer == Empty:
		r.Layer, r.Path = Unknown, []string{name}
	}
	return r, offset
}

func guessLayer(octets []byte) Layer {
	var m isup.Message
	if length, err := m3ua.Length(octets); err == nil && octets[0] == 1 && length <= len(octets) && length+4 > len(octets) {
		return M3UA
	}
	if len(octets) > 0 && octets[0]&0x80 != 0 && octets[0]&0xf <= 5 || m.Decode(octets) != nil && m.DecodeITU(octets) != nil {
		return MTP3
	}
	return ISUP
}
