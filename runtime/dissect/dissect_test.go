package dissect

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/codec/mtp3"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

// brief spells each message of a capture as: frame, OPC, DPC, circuit, type, called and calling number.
func brief(t testing.TB, capture []byte, variant mtp3.Variant) (lines []string) {
	t.Helper()
	for m, err := range Read(bytes.NewReader(capture), variant) {
		switch {
		case err != nil:
			lines = append(lines, "error")
		case m.Empty:
		case m.CIC != nil && m.OPC != nil:
			lines = append(lines, strings.Join(strings.Fields(fmt.Sprintf("%d %d %d %d %s %s %s", m.Frame, m.OPC.Value, m.DPC.Value, *m.CIC, m.Type, m.Called, m.Calling)), " "))
		case m.OPC != nil:
			lines = append(lines, fmt.Sprintf("%d %d %d", m.Frame, m.OPC.Value, m.DPC.Value))
		default:
			lines = append(lines, strings.TrimSpace(fmt.Sprintf("%d %s %s", m.Frame, m.Type, m.Error)))
		}
	}
	return lines
}

func TestAgreesWithTsharkOnThirdPartyCaptures(t *testing.T) {
	folder := os.Getenv("CORDBOARD_CAPTURES")
	if folder == "" {
		t.Skip("CORDBOARD_CAPTURES does not name the folder of third-party captures")
	}
	tshark := Tool(t, "tshark")
	captures, _ := filepath.Glob(filepath.Join(folder, "*cap"))
	if len(captures) == 0 {
		t.Fatal("there are no captures")
	}
	for _, path := range captures {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			variant, args := mtp3.ITU, []string{"-r", path, "-T", "fields", "-E", "occurrence=f", "-o", "mtp2.capture_contains_frame_check_sequence:TRUE"}
			if strings.HasPrefix(name, "a") {
				variant, args = mtp3.ANSI, append(args, "-o", "mtp3.standard:ANSI")
			} else if name == "isup.cap" {
				args = append(args, "-o", "m3ua.version:Internet Draft version 6")
			}
			for _, field := range strings.Fields("frame.number mtp3.opc mtp3.dpc isup.cic isup.message_type isup.called isup.calling m3ua.message_class m3ua.message_type") {
				args = append(args, "-e", field)
			}
			output, err := exec.Command(tshark, args...).Output()
			Must(t, err)
			var want []string
			for line := range strings.Lines(string(output)) {
				f := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
				var first, second uint8
				switch {
				case f[1] == "":
					_, _ = fmt.Sscan(f[7]+" "+f[8], &first, &second)
					f = []string{f[0], (m3ua.Kind(first)<<8 | m3ua.Kind(second)).String()}
				case f[3] == "":
					f = f[:3]
				default:
					_, _ = fmt.Sscan(f[4], &first)
					f, f[4] = f[:7], isup.Type(first).String()
				}
				want = append(want, strings.Join(strings.Fields(strings.Join(f, " ")), " "))
			}
			capture, err := os.ReadFile(path)
			Must(t, err)
			got := brief(t, capture, variant)
			for i := range max(len(got), len(want)) {
				if i >= min(len(got), len(want)) || got[i] != want[i] {
					t.Fatalf("from message %d on:\n got %.200q\nwant %.200q", i+1, got[i:min(i+2, len(got))], want[i:min(i+2, len(want))])
				}
			}
		})
	}
}

// An RLC on circuit 5 from 1-2-3 to 4-5-6, as T1.111.4 lays it out, and within M3UA.
var (
	msu  = []byte{0x85, 6, 5, 4, 3, 2, 1, 9, 5, 0, 0x10}
	data = m3ua.Begin(nil, m3ua.DATA).ProtocolData(mtp3.Message{OPC: 0x010203, DPC: 0x040506, Service: mtp3.ISUP, Payload: msu[8:]}).End()
)

func rlc(frame int) string { return fmt.Sprint(frame, " 66051 263430 5 RLC") }

func pcap(t testing.TB, link layers.LinkType, frames ...[]byte) []byte {
	t.Helper()
	var file bytes.Buffer
	w := pcapgo.NewWriter(&file)
	Must(t, w.WriteFileHeader(65535, link))
	for _, frame := range frames {
		Must(t, w.WritePacket(gopacket.CaptureInfo{Timestamp: time.Unix(1, 0), CaptureLength: len(frame), Length: len(frame)}, frame))
	}
	return file.Bytes()
}

func ipv4(protocol byte, parts ...[]byte) []byte {
	payload := slices.Concat(parts...)
	return append([]byte{0x45, 0, 0, byte(20 + len(payload)), 0, 0, 0, 0, 64, protocol, 0, 0, 10, 0, 0, 1, 10, 0, 0, 2}, payload...)
}

func sctp(chunks ...[]byte) []byte {
	return ipv4(132, append([][]byte{{0x0b, 0x59, 0x0b, 0x59, 0, 0, 0, 1, 0xde, 0xad, 0xbe, 0xef}}, chunks...)...)
}

func chunk(flags, ppid byte, payload []byte) []byte {
	return slices.Concat([]byte{0, flags, 0, byte(16 + len(payload)), 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, ppid}, payload, make([]byte, -len(payload)&3))
}

func numbered(tsn byte, chunk []byte) []byte {
	chunk[7] = tsn
	return chunk
}

func tcp(sequence int, payload []byte) []byte {
	return ipv4(6, binary.BigEndian.AppendUint32([]byte{0x30, 0x39, 0x30, 0x3a}, uint32(sequence)), []byte{0, 0, 0, 0, 0x50, 0x18, 0xff, 0xff, 0, 0, 0, 0}, payload)
}

func TestFramings(t *testing.T) {
	sack, twice := []byte{3, 0, 0, 16, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0}, slices.Concat(data, data)
	m2pa := slices.Concat([]byte{1, 0, 11, 1, 0, 0, 0, 28, 0, 0, 0, 1, 0, 0, 0, 1, 0}, msu)
	whole := pcap(t, 141, msu, msu)
	for name, c := range map[string]struct {
		capture []byte
		want    []string
	}{
		"bundled":      {pcap(t, layers.LinkTypeRaw, sctp(sack), sctp(sack, chunk(3, 3, data), chunk(3, 5, m2pa))), []string{rlc(2), rlc(2)}},
		"fragmented":   {pcap(t, layers.LinkTypeRaw, sctp(chunk(2, 3, data[:10])), sctp(numbered(2, chunk(1, 3, data[10:])))), []string{rlc(2)}},
		"unknown PPID": {pcap(t, layers.LinkTypeRaw, sctp(chunk(3, 46, data), chunk(3, 0, data))), []string{"1 unknown unknown layer: SCTP payload protocol 46", rlc(1)}},
		"cooked":       {pcap(t, layers.LinkTypeLinuxSLL, slices.Concat([]byte{0, 0, 3, 4, 0, 6, 0, 0, 0, 0, 0, 0, 0, 0, 8, 0}, sctp(chunk(3, 3, data)))), []string{rlc(1)}},
		"cooked 2":     {pcap(t, layers.LinkTypeLinuxSLL2, slices.Concat([]byte{8, 0, 0, 0, 0, 0, 0, 1, 3, 4, 0, 6, 0, 0, 0, 0, 0, 0, 0, 0}, sctp(chunk(3, 3, data)))), []string{rlc(1)}},
		"TCP":          {pcap(t, layers.LinkTypeRaw, tcp(100, twice[:5]), tcp(105, twice[5:40]), tcp(105, twice[5:40]), tcp(130, twice[30:])), []string{rlc(2), rlc(4)}},
		"exported PDU": {pcap(t, 252, slices.Concat([]byte{0, 12, 0, 4, 'm', '3', 'u', 'a', 0, 0, 0, 0}, data)), []string{rlc(1)}},
		"MTP2":         {pcap(t, 140, []byte{1, 1, 0}, slices.Concat([]byte{1, 1, 11}, msu, []byte{7, 7})), []string{rlc(2)}},
		"unknown link": {pcap(t, 147, msu), []string{"1 unknown unknown layer: link type 147"}},
		"cut short":    {whole[:len(whole)-3], []string{rlc(1), "error"}},
		"hex":          {fmt.Appendf(nil, "# two ways\n%x\n\n% X\nzz\nisup 050010\n", data, msu), []string{rlc(1), rlc(2), "3 unknown line 5 is not pairs of hexadecimal digits", "4 RLC"}},
		"dump":         {fmt.Appendf(nil, "0000  % x   ................\n0010  % x   ..ab\n", data[:16], data[16:]), []string{rlc(1)}},
		"text":         {[]byte("hello\n"), []string{"error"}},
	} {
		if got := brief(t, c.capture, mtp3.ANSI); !slices.Equal(got, c.want) {
			t.Errorf("%s: %q, want %q", name, got, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(pcap(f, layers.LinkTypeRaw, sctp(chunk(3, 3, data)), tcp(1, data)))
	f.Add(pcap(f, 140, slices.Concat([]byte{1, 1, 11}, msu)))
	f.Add(fmt.Appendf(nil, "%x", data))
	f.Add(pcapng(f, msu, msu))
	for _, c := range shownCases(f) {
		f.Add(c.capture)
	}
	f.Fuzz(func(t *testing.T, capture []byte) {
		if got := brief(t, capture, mtp3.Variant(len(capture)%2)); slices.Contains(got[:max(len(got)-1, 0)], "error") {
			t.Errorf("reading went on after an error: %q", got)
		}
	})
}
