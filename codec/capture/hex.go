package capture

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// maxHexFile is the most octets of text that are read.
const maxHexFile = 256 << 20

// hexMessage is one message of a hex file.
type hexMessage struct {
	layer  string // as the file names it, if it does
	octets []byte
	err    error
}

// hexReader reads a message a line, dumps whose lines begin with offsets, and arrays from source code.
type hexReader struct {
	line, rest string // the line in hand, and the text after it
	number     int
	done       bool
}

func (r *hexReader) advance() {
	r.done = r.rest == ""
	r.line, r.rest, _ = strings.Cut(r.rest, "\n")
	r.line = strings.TrimSpace(r.line)
	r.number++
}

func (r *hexReader) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d %s", r.number, fmt.Sprintf(format, args...))
}

func readHex(source io.Reader, d *dissector, yield func(Record, error) bool) {
	messages, err := hexMessages(source)
	if err != nil {
		yield(Record{}, fmt.Errorf("this is not a pcap, pcapng or hex file: %w", err))
		return
	}
	for i, m := range messages {
		if !yieldAll(d.frame(i+1, func() { d.hexMessage(m) }), yield) {
			return
		}
	}
	yieldAll(d.finish(), yield)
}

func hexMessages(source io.Reader) ([]hexMessage, error) {
	text, err := io.ReadAll(io.LimitReader(source, maxHexFile+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxHexFile {
		return nil, fmt.Errorf("it is longer than %d MiB", maxHexFile>>20)
	}
	r := &hexReader{rest: strings.TrimPrefix(string(text), "\ufeff")}
	messages := r.readAll()
	isSound := func(m hexMessage) bool { return m.err == nil }
	if len(messages) > 0 && !slices.ContainsFunc(messages, isSound) {
		return nil, messages[0].err
	}
	return messages, nil
}

func (r *hexReader) readAll() []hexMessage {
	var messages []hexMessage
	captions := 0 // the last messages that are prose, which tcpdump and Wireshark put above a dump
	layer := ""   // that a line has named for the next message
	for r.advance(); !r.done; {
		var m hexMessage
		prose := false
		switch content := withoutComment(r.line); {
		case content == "" || arrayLength.MatchString(content):
			r.advance()
			continue
		case hexLayers[strings.ToLower(content)] != nil && layer == "":
			layer = strings.ToLower(content)
			r.advance()
			continue
		case r.atDump():
			messages = messages[:len(messages)-captions]
			m = r.readDump()
		case r.atLiteral():
			m = r.readLiteral()
		default:
			m = r.readLine(content)
			prose = m.err != nil && isProse(content)
			r.advance()
			r.joinWrapped(&m)
		}
		captions++
		if !prose {
			captions = 0
		}
		if m.layer == "" {
			m.layer = layer
		}
		if len(m.octets) > maxFrame {
			m = hexMessage{err: fmt.Errorf("the message before line %d is longer than %d octets", r.number, maxFrame)}
		}
		layer = ""
		messages = append(messages, m)
	}
	if layer != "" {
		messages = append(messages, hexMessage{err: errors.New("no message follows the word " + layer)})
	}
	return messages
}

// joinWrapped adds the lines that xxd -p and od -An wrap a message onto. They have no mark, so they are taken
// only if they make a whole message of a line that is none.
func (r *hexReader) joinWrapped(m *hexMessage) {
	const plainRow, mostLines = 30, 64
	width := len(m.octets)
	if m.err != nil || width != usualRow && width != plainRow || isWhole(m.octets) {
		return
	}
	ahead := *r
	joined := slices.Clone(m.octets)
	for range mostLines {
		content := withoutComment(ahead.line)
		if content == "" {
			return
		}
		next := ahead.readLine(content)
		if next.err != nil || next.layer != "" || len(next.octets) > width {
			return
		}
		joined = append(joined, next.octets...)
		ahead.advance()
		if isWhole(joined) {
			*r = ahead
			m.octets = joined
			return
		}
		if len(next.octets) < width {
			return
		}
	}
}

func withoutComment(line string) string {
	line = blockComment.ReplaceAllString(line, " ")
	line, _, _ = strings.Cut(line, "#")
	line, _, _ = strings.Cut(line, "//")
	return strings.TrimSpace(line)
}

func isHex(word string) bool {
	return word != "" && strings.Trim(word, "0123456789abcdefABCDEF") == ""
}

// isProse tells a caption from a message with a slip in it.
func isProse(line string) bool {
	words := strings.Fields(line)
	nearlyHex := 0
	for _, word := range words {
		digits := 0
		for _, r := range word {
			if isHex(string(r)) {
				digits++
			}
		}
		if 10*digits >= 9*len(word) {
			nearlyHex++
		}
	}
	return 2*nearlyHex <= len(words) && hexLayers[strings.ToLower(words[0])] == nil
}

var hexSeparators = strings.NewReplacer(",", " ", ":", " ", "-", " ")

// readLine reads `HEX`, `LAYER HEX` or `FRAME LAYER LABEL HEX`.
func (r *hexReader) readLine(content string) hexMessage {
	var m hexMessage
	words := strings.Fields(strings.ToLower(content))
	_, notNumbered := strconv.Atoi(words[0])
	switch first := strings.TrimSuffix(words[0], ":"); {
	case hexLayers[first] != nil:
		m.layer = first
		words = words[1:]
	case notNumbered == nil && len(words) >= 4 && layerName.MatchString(words[1]) && !isHex(words[1]):
		m.layer = words[1]
		words = words[3:]
		for len(words) > 1 && !isHex(words[0]) && !isHex(words[1]) { // the rest of the label
			words = words[1:]
		}
	case beginsWithOffset(words):
		m.err = r.errorf("begins with the offset %s, and a dump must begin at 0; if these are octets, name their layer first", first)
		return m
	}
	for _, word := range strings.Fields(hexSeparators.Replace(strings.Join(words, " "))) {
		digits, prefixed := strings.CutPrefix(word, "0x")
		if prefixed && len(digits) == 1 {
			digits = "0" + digits
		}
		var err error
		m.octets, err = hex.AppendDecode(m.octets, []byte(strings.ReplaceAll(digits, "0x", "")))
		if err != nil {
			return hexMessage{err: r.errorf("is not pairs of hexadecimal digits")}
		}
	}
	return m
}
