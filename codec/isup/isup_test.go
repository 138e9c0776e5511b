package isup

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/cordboard/cordboard/codec/internal/vectors"
)

// An IAM on circuit 300 to 6197770000, with a calling number, two generic addresses and an unknown parameter.
const iamHex = `2c01 01 00 2010 0a 03 06 0d 03 8090a2 07 0310 1679770000
	0a07 0313 1629021000  c008 c0 0314 1639031024  fe02 abcd  c004 00 8310 05  00`

func decode(t *testing.T, text string) Message {
	t.Helper()
	var m Message
	if err := m.Decode(vectors.Hex(t, text)); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return m
}

func TestIAMKeepsOrderRepeatsAndUnknownParameters(t *testing.T) {
	m := decode(t, iamHex)
	var codes []Code
	for code := range m.Optionals() {
		codes = append(codes, code)
	}
	if want := []Code{CallingPartyNumber, GenericAddress, 0xfe, GenericAddress}; m.CIC != 300 || m.Type != IAM || !slices.Equal(codes, want) {
		t.Errorf("circuit %d, %v, optional parameters %x", m.CIC, m.Type, codes)
	}
	var called Number
	value, _ := m.Find(CalledPartyNumber)
	if err := called.Decode(value); err != nil || called.Digits.String() != "6197770000" || called.Nature != NatureNational {
		t.Errorf("called %+v, %v", called, err)
	}
	if indicators, _ := m.Find(ForwardCallIndicators); indicators[1] != NumberTranslated {
		t.Errorf("forward call indicators %x", indicators)
	}
}

func TestEveryFormIsRepeatedAndCanBeNormalized(t *testing.T) {
	for received, standard := range map[string]string{
		iamHex:                      iamHex,
		"0100 10":                   "0100 10",
		"0100 10 00":                "0100 10",
		"0100 09":                   "0100 09 00",
		"0100 09 01 00":             "0100 09 00",
		"0100 09 01 fe0107":         "0100 09 01 fe0107 00",
		"0100 0c 01 028090":         "0100 0c 02 00 028090",
		"0100 17 02 00 0107":        "0100 17 01 0107",
		"01c0 12":                   "0100 12",
		"ff3f 2b 02 03 0101 020c0c": "ff3f 2b 02 03 0101 020c0c",
	} {
		m := decode(t, received)
		if got, _ := m.Append(nil); !bytes.Equal(got, vectors.Hex(t, received)) {
			t.Errorf("%s became %x", received, got)
		}
		m.Normalize()
		if got, _ := m.Append(nil); !bytes.Equal(got, vectors.Hex(t, standard)) {
			t.Errorf("%s was normalized to %x", received, got)
		}
	}
}

func TestFormatErrorsNameTheirOctet(t *testing.T) {
	for text, offset := range map[string]int{
		"0100": 2, "0100 06 16": 4, "0100 0c 09 00 028090": 3, "0100 0c 00 00": 3, "0100 0c 02 00 058090": 5,
		"0100 09 07": 3, "0100 09 01 fe05 00": 4,
	} {
		var m Message
		if fault, ok := errors.AsType[*FormatError](m.Decode(vectors.Hex(t, text))); !ok || fault.Offset != offset {
			t.Errorf("%s: %v, want an error at octet %d", text, fault, offset)
		}
	}
	var m Message
	if err := m.Decode([]byte{5, 0, 0x7f, 1}); !errors.Is(err, ErrUnknownType) || m.CIC != 5 {
		t.Errorf("an unknown type gave %v on circuit %d", err, m.CIC)
	}
}

func TestParametersFollowTheirLayouts(t *testing.T) {
	digits := func(text string) Digits { d, _ := ParseDigits(text); return d }
	type parameter interface {
		Decode([]byte) error
		Append([]byte) []byte
	}
	for text, want := range map[string]parameter{
		"81 14 190b":  &Number{Nature: NatureSubscriber, Plan: PlanISDN, Presentation: PresentationRestricted, Digits: digits("91B")},
		"74 10":       &Number{Nature: 0x74, Plan: PlanISDN},
		"22 2022 10":  &Carrier{digits("0222"), 1},
		"21 8228":     &Carrier{digits("288"), 2},
		"c3 9a 01":    &Cause{LocationTransit, CodingANSI, 26, []byte{1}},
		"17":          &Range{Count: 24},
		"08 8101":     &Range{9, 0x181, true},
		"1f ffffffff": &Range{32, 0xffffffff, true},
	} {
		octets := vectors.Hex(t, text)
		got := reflect.New(reflect.TypeOf(want).Elem()).Interface().(parameter)
		if err := got.Decode(octets); err != nil || !reflect.DeepEqual(got, want) || !bytes.Equal(want.Append(nil), octets) {
			t.Errorf("%s: decoded %+v (%v), encoded %x", text, got, err, want.Append(nil))
		}
	}
}

func TestThirdPartyVectorsRoundTrip(t *testing.T) {
	all := vectors.Load(t, "ansi_isup_iam_gateway.hex")
	for _, v := range vectors.Load(t, "ansi_isup_params.hex") {
		all = append(all, vectors.Vector{Label: v.Label, Octets: append([]byte{1, 0}, v.Octets...)})
	}
	for _, v := range all {
		var m Message
		err := m.Decode(v.Octets)
		if got, _ := m.Append(nil); err != nil || !bytes.Equal(got, v.Octets) {
			t.Errorf("%s: %v\n got %x\nwant %x", v.Label, err, got, v.Octets)
		}
	}
}

func roundTrip(in, out []byte) {
	var m Message
	var n Number
	_ = m.Decode(in)
	value, _ := m.Find(CallingPartyNumber)
	_ = n.Decode(value)
	n.Append(out[:0])
	_, _ = m.Append(out[:0])
}

func TestNoAllocation(t *testing.T) {
	in, out := vectors.Hex(t, iamHex), make([]byte, 128)
	if n := testing.AllocsPerRun(100, func() { roundTrip(in, out) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkRoundTrip(b *testing.B) {
	in, out := vectors.Hex(b, iamHex), make([]byte, 128)
	for b.Loop() {
		roundTrip(in, out)
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{iamHex, "0100 0c 01 028090", "0100 18 00 01 0201ff", "0100 09 01 00"} {
		f.Add(vectors.Hex(f, seed))
	}
	f.Fuzz(func(t *testing.T, in []byte) {
		var m, again Message
		if m.Decode(in) != nil {
			return
		}
		out, err := m.Append(nil)
		if err != nil {
			return // parameters that overlapped may not fit side by side
		}
		if err := again.Decode(out); err != nil || !bytes.Equal(m.Optional, again.Optional) || !reflect.DeepEqual(m.Variable, again.Variable) {
			t.Errorf("%x became %x: %v", in, out, err)
		}
	})
}

func FuzzParameters(f *testing.F) {
	f.Add([]byte{0x83, 0x10, 0x21, 0x03})
	f.Fuzz(func(t *testing.T, in []byte) {
		_, _, _ = new(Carrier).Decode(in), new(Cause).Decode(in), new(Range).Decode(in)
		var n, again Number
		if n.Decode(in) == nil && (again.Decode(n.Append(nil)) != nil || again != n) {
			t.Errorf("%x became %x", in, n.Append(nil))
		}
	})
}
