package dissect

import (
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/cordboard/cordboard/codec/mtp3"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func unhex(t testing.TB, parts ...string) []byte {
	t.Helper()
	octets, err := hex.DecodeString(strings.Join(parts, ""))
	Must(t, err)
	return octets
}

func trees(capture []byte) string {
	var text strings.Builder
	for m, err := range Read(bytes.NewReader(capture), mtp3.ANSI) {
		if err != nil {
			return text.String() + err.Error()
		}
		text.WriteString(m.String())
	}
	return text.String()
}

func pcapng(t testing.TB, frames ...[]byte) []byte {
	t.Helper()
	var file bytes.Buffer
	w, err := pcapgo.NewNgWriter(&file, 141)
	Must(t, err)
	for _, frame := range frames {
		Must(t, w.WritePacket(gopacket.CaptureInfo{Timestamp: time.Unix(1, 0), CaptureLength: len(frame), Length: len(frame)}, frame))
	}
	Must(t, w.Flush())
	return file.Bytes()
}

func zipped(t testing.TB, plain []byte) []byte {
	t.Helper()
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	_, err := w.Write(plain)
	Must(t, err)
	Must(t, w.Close())
	return file.Bytes()
}

type shownCase struct {
	capture []byte
	want    string // each part between bars
}

// shownCases expect the values that tshark gives.
func shownCases(t testing.TB) map[string]shownCase {
	const label, addresses = "830110f50210f507", "05c3f10110f505c3f10210f5"
	message := func(parts ...string) []byte { return pcap(t, 141, unhex(t, label, strings.Join(parts, ""))) }
	first := unhex(t, label, "11810f04090e36", addresses, "28", "62474804000000076b1e281c060700118605010101a011600f80020780a109060704000101010000", "1004c100000100")
	last := unhex(t, label, "11810f04090e2f", addresses, "21", "6c1fa11d02010102010030158001018207031008505510008307031313525510", "99", "10044000000100")
	extended := slices.Concat([]byte{1, 0x80, 2, 0x80, byte(len(msu)), 0}, msu)
	whole, raw := pcap(t, 141, msu), layers.LinkTypeRaw
	return map[string]shownCase{
		"Annex A, marked":         {pcap(t, 139, slices.Concat([]byte{1, 1, 0, 0}, extended)), "ISUP: RLC"},
		"Annex A, unmarked":       {pcap(t, 140, slices.Concat(extended, []byte{7, 7})), "ISUP: RLC"},
		"Annex A, fill-in":        {pcap(t, 140, []byte{1, 0x80, 9, 0x80, 0, 0}), "no signalling message"},
		"MTP2, wrong length":      {pcap(t, 140, slices.Concat([]byte{1, 1, 0}, msu)), "MTP2 is damaged"},
		"segments":                {pcap(t, 141, first, msu, last), "joined from frames: 1, 3|TCAP: Begin|INITIAL_DP|8005550100|context: 0.4.0.1.1.1.0.0"},
		"no first segment":        {pcap(t, 141, last), "an earlier segment"},
		"no last segment":         {pcap(t, 141, first), "a later segment"},
		"ITU abort":               {message("090003080d", addresses, "0b67094904000000074a0101"), "abort cause: unrecognized transaction ID (1)"},
		"ANSI abort":              {message("090003080d", addresses, "0bf609c70400000007d70104"), "abort cause: unassigned responding transaction ID (4)"},
		"return":                  {message("0a0e03080d", addresses, "0100"), "cause: segmentation failure"},
		"LUDT":                    {message("13000f07000b000f000000", addresses, "0b0067094904000000074a0101"), "SCCP: LUDT|TCAP: Abort"},
		"SSP":                     {message("090003050702c10102c1010602f70210f500"), "SCMG: SSP|affected subsystem: 247|affected point code: 245-16-2"},
		"connection-oriented":     {message("06000001000101ff"), "DT1 is connection-oriented"},
		"TFP":                     {pcap(t, 141, unhex(t, "b00110f50210f500", "140310f5")), "TFP|destination: 245-16-3"},
		"UTF-16":                  {[]byte("\xff\xfe0\x005\x000\x000\x001\x000\x00\r\x00\n\x00"), "ISUP: RLC"},
		"an empty file":           {nil, "it is empty"},
		"compressed pcapng":       {zipped(t, pcapng(t, msu)), "ISUP: RLC"},
		"SCTP over UDP":           {pcap(t, raw, ipv4(17, []byte{0x26, 0xab, 0x26, 0xab, 0, 0, 0, 0}, sctp(chunk(3, 3, data))[20:])), "ISUP: RLC"},
		"another UDP protocol":    {pcap(t, raw, ipv4(17, []byte{9, 9, 9, 9, 0, 9, 0, 0, 7})), "(not read)|unknown layer"},
		"a damaged IP header":     {pcap(t, raw, sctp()[:12]), "error: "},
		"a damaged TCP header":    {pcap(t, raw, tcp(1, nil)[:30]), "error: "},
		"a damaged M2UA header":   {pcap(t, raw, sctp(chunk(3, 2, []byte{1, 0, 6, 1, 0xff, 0, 0, 0}))), "M2UA is damaged"},
		"no first SCTP fragment":  {pcap(t, raw, sctp(chunk(1, 3, data[10:]))), "earlier SCTP fragments"},
		"a lost SCTP fragment":    {pcap(t, raw, sctp(chunk(2, 3, data[:10])), sctp(numbered(3, chunk(1, 3, data[10:])))), "the rest of the message|earlier SCTP"},
		"TCP ends in a message":   {pcap(t, raw, tcp(1, data[:12])), "ends in a later frame|the rest of the message"},
		"TCP out of order":        {pcap(t, raw, tcp(0, data), tcp(2*len(data), data), tcp(len(data), data)), "frame 3  1970-01-01 00:00:01.000000  IPv4 / TCP / M3UA"},
		"cut after a pcap header": {whole[:len(whole)-len(msu)], "cut short at frame 1"},
	}
}

func TestReasonsAreShownAndNoFrameIsPassedOver(t *testing.T) {
	for name, c := range shownCases(t) {
		got := trees(c.capture)
		isMissing := func(part string) bool { return !strings.Contains(got, part) }
		const empty = "no signalling message"
		if slices.ContainsFunc(strings.Split(c.want, "|"), isMissing) || c.want != empty && !isMissing(empty) {
			t.Errorf("%s: want %q in\n%s", name, c.want, got)
		}
	}
}

func TestAPcapngThatIsCutWithinABlockIsNoticed(t *testing.T) {
	one, two := pcapng(t, msu), pcapng(t, msu, msu)
	for end := len(one) + 1; end < len(two); end++ {
		if got := trees(two[:end]); !strings.Contains(got, "cut short at frame 2") {
			t.Errorf("%d octets: %s", end, got)
		}
	}
}

// FuzzFrame wants any frame of any link type to be shown.
func FuzzFrame(f *testing.F) {
	for _, c := range shownCases(f) {
		const linkAt, frameAt = 20, 40
		if len(c.capture) > frameAt && c.capture[0] == 0xd4 {
			f.Add(c.capture[linkAt], c.capture[frameAt:])
		}
	}
	f.Fuzz(func(t *testing.T, link byte, frame []byte) {
		capture := pcap(t, layers.LinkType(link), frame, frame)
		brief(t, capture, mtp3.ITU)
		if got := trees(capture); !strings.Contains(got, "frame 1 ") || !strings.Contains(got, "frame 2 ") {
			t.Error(got)
		}
	})
}
