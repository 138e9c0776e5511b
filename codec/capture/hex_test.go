package capture

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// An IAM in MTP3, and that as each tool prints it.
const iam = "850110f50210f507010001007e000a03060d038090a207031013525510240a070313135255109900"

var dumpStyles = map[string]string{
	"xxd": `00000000: 8501 10f5 0210 f507 0100 0100 7e00 0a03  ............~...
00000010: 060d 0380 90a2 0703 1013 5255 1024 0a07  ..........RU.$..
00000020: 0313 1352 5510 9900                      ...RU...
`,
	"xxd -g1 -u": `00000000: 85 01 10 F5 02 10 F5 07 01 00 01 00 7e 00 0A 03  ............~...
00000010: 06 0D 03 80 90 A2 07 03 10 13 52 55 10 24 0A 07  ..........RU.$..
00000020: 03 13 13 52 55 10 99 00                          ...RU...
`,
	"xxd -p": `850110f50210f507010001007e000a03060d038090a20703101352551024
0a070313135255109900
`,
	"xxd -i": `  0x85, 0x01, 0x10, 0xf5, 0x02, 0x10, 0xf5, 0x07, 0x01, 0x00, 0x01, 0x00,
  0x7e, 0x00, 0x0a, 0x03, 0x06, 0x0d, 0x03, 0x80, 0x90, 0xa2, 0x07, 0x03,
  0x10, 0x13, 0x52, 0x55, 0x10, 0x24, 0x0a, 0x07, 0x03, 0x13, 0x13, 0x52,
  0x55, 0x10, 0x99, 0x00
`,
	"hexdump -C": `00000000  85 01 10 f5 02 10 f5 07  01 00 01 00 7e 00 0a 03  |............~...|
00000010  06 0d 03 80 90 a2 07 03  10 13 52 55 10 24 0a 07  |..........RU.$..|
00000020  03 13 13 52 55 10 99 00                           |...RU...|
00000028
`,
	"hexdump": `0000000 0185 f510 1002 07f5 0001 0001 007e 030a
0000010 0d06 8003 a290 0307 1310 5552 2410 070a
0000020 1303 5213 1055 0099                    
0000028
`,
	"od": `0000000 000605 172420 010002 003765 000001 000001 000176 001412
0000020 006406 100003 121220 001407 011420 052522 022020 003412
0000040 011403 051023 010125 000231
0000050
`,
	"od -b": `0000000 205 001 020 365 002 020 365 007 001 000 001 000 176 000 012 003
0000020 006 015 003 200 220 242 007 003 020 023 122 125 020 044 012 007
0000040 003 023 023 122 125 020 231 000
0000050
`,
	"od -Ax -tx1z": `000000 85 01 10 f5 02 10 f5 07 01 00 01 00 7e 00 0a 03  >............~...<
000010 06 0d 03 80 90 a2 07 03 10 13 52 55 10 24 0a 07  >..........RU.$..<
000020 03 13 13 52 55 10 99 00                          >...RU...<
000028
`,
	"od -An -tx1": ` 85 01 10 f5 02 10 f5 07 01 00 01 00 7e 00 0a 03
 06 0d 03 80 90 a2 07 03 10 13 52 55 10 24 0a 07
 03 13 13 52 55 10 99 00
`,
	"Wireshark": `Frame (40 bytes):
0000   85 01 10 f5 02 10 f5 07 01 00 01 00 7e 00 0a 03   ············~···
0010   06 0d 03 80 90 a2 07 03 10 13 52 55 10 24 0a 07   ··········RU·$··
0020   03 13 13 52 55 10 99 00                           ···RU···
`,
	"tcpdump -X": `12:00:00.000001 IP 10.0.0.1.2905 > 10.0.0.2.2905: sctp (1) [DATA]
	0x0000:  8501 10f5 0210 f507 0100 0100 7e00 0a03  ............~...
	0x0010:  060d 0380 90a2 0703 1013 5255 1024 0a07  ..........RU.$..
	0x0020:  0313 1352 5510 9900                      ...RU...
`,
	"C array": `/* Frame (40 bytes) */
static const unsigned char pkt1[40] = {
0x85, 0x01, 0x10, 0xf5, 0x02, 0x10, 0xf5, 0x07, /* ........ */
0x01, 0x00, 0x01, 0x00, 0x7e, 0x00, 0x0a, 0x03, /* ....~... */
0x06, 0x0d, 0x03, 0x80, 0x90, 0xa2, 0x07, 0x03, /* ........ */
0x10, 0x13, 0x52, 0x55, 0x10, 0x24, 0x0a, 0x07, /* ..RU.$.. */
0x03, 0x13, 0x13, 0x52, 0x55, 0x10, 0x99, 0x00  /* ...RU... */
};
`,
	"escapes": `"\x85\x01\x10\xf5\x02\x10\xf5\x07\x01\x00\x01\x00\x7e\x00\x0a\x03" \
"\x06\x0d\x03\x80\x90\xa2\x07\x03\x10\x13\x52\x55\x10\x24\x0a\x07" \
"\x03\x13\x13\x52\x55\x10\x99\x00"
`,
}

// readText spells each record as its layer and octets, or its error.
func readText(text string) []string {
	var records []string
	for r, err := range Read(strings.NewReader(text)) {
		switch {
		case err != nil:
			records = append(records, err.Error())
		case r.Err != nil:
			records = append(records, r.Err.Error())
		default:
			records = append(records, fmt.Sprintf("%s %x", r.Layer, r.Octets))
		}
	}
	return records
}

func TestEachStyleOfDumpGivesTheSameOctets(t *testing.T) {
	for style, text := range dumpStyles {
		got := readText(text + "\n" + strings.ReplaceAll(text, "\n", "\r\n"))
		if !slices.Equal(got, []string{"MTP3 " + iam, "MTP3 " + iam}) {
			t.Errorf("%s: %q", style, got)
		}
	}
}

func TestNoOffsetOrTextIsTakenForData(t *testing.T) {
	const row = " 00 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f\n"
	const rowOctets = "000102030405060708090a0b0c0d0e0f"
	for text, want := range map[string]string{
		"00000000: 6162 6364                                abcd": "ISUP 61626364",
		"0000  31 32  12": "ISUP 3132",
		"00000000  23 31 32                           |#12|\n00000003": "ISUP 233132",
		"0000000 6261 0063\n0000003":                                   "ISUP 616263",
		"00000000" + row + "*\n00000020 ff\n00000021":                  "ISUP " + rowOctets + rowOctets + "ff",
		"isup 0000 10":                 "ISUP 000010",
		"0000 0c02 0002 8090":          "ISUP 00000c0200028090",
		"7 isup REL 01 00 10":          "ISUP 010010",
		"0000" + row + "0020 01 02":    "line 3 has the offset 0020, and 16 octets come before it",
		"0010 01 02 03":                "line 2 begins with the offset 0010",
		"0000  01 zz 03":               "line 2 is not a dump's groups",
		"0000000" + row + "*\n0000040": "make the dump with -v",
		"00000000: 64636261                             abcd":            "line 2 is not a dump's groups",
		"00000000: 01100001 01100010                                 ab": "line 2 is not a dump's groups",
		"{ 0x01, /* low */ 0x00, /* high */ 0x10 }":                      "ISUP 010010",
		"char m[] = { 1, 0, 16 };":                                       `has "1" where an octet`,
		"char m[] = {\n0x01, 0x00,":                                      "no } yet",
	} {
		if got := readText("isup\n" + text); len(got) != 1 || got[0] != want && (strings.HasPrefix(want, "ISUP") || !strings.Contains(got[0], want)) {
			t.Errorf("%s\n%q, want %q", text, got, want)
		}
	}
}

func TestAHexMessagesLayerIsRecognised(t *testing.T) {
	const m3ua = "0100030100000008" // ASP Up
	const ip = "4500003800000000408400000a0000010a000002" + "0b590b590000000100000000" + "00030018000000010000000000000003" + m3ua
	for text, want := range map[string]string{
		ip:                                     "M3UA " + m3ua,
		"0200000000010200000000020800" + ip:    "M3UA " + m3ua,
		"67094904000000074a0101":               "TCAP 67094904000000074a0101",
		"090003050702c10102c1010602f70210f500": "SCCP 090003050702c10102c1010602f70210f500",
	} {
		if got := readText(text); !slices.Equal(got, []string{want}) {
			t.Errorf("%s: %q", text, got)
		}
	}
}

// FuzzHex reads any text, and the same as octets in a dump, whose column of text must not be taken for data.
func FuzzHex(f *testing.F) {
	for _, text := range dumpStyles {
		f.Add(text)
	}
	f.Add("12 34|#ab")
	f.Fuzz(func(t *testing.T, text string) {
		readText(text)
		got := readText("tcap\n" + hex.Dump([]byte(text)))
		if text != "" && !slices.Equal(got, []string{fmt.Sprintf("TCAP %x", text)}) {
			t.Errorf("%q", got)
		}
	})
}
