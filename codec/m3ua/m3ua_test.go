package m3ua

import (
	"bytes"
	"errors"
	"reflect"
	"testing"

	"github.com/cordboard/cordboard/codec/internal/vectors"
	"github.com/cordboard/cordboard/codec/mtp3"
)

// RFC 4666 3.3.1: routing context 2, and an RLC from 245-16-2 to 245-16-1.
const dataHex = "01000101 00000024 00060008 00000002 02100013 00f51002 00f51001 05020207 01001000"

var rlc = mtp3.Message{OPC: 0xf51002, DPC: 0xf51001, Service: mtp3.ISUP, Network: mtp3.National, Priority: 2, SLS: 7, Payload: []byte{1, 0, 0x10}}

func TestDataFollowsTheRFC(t *testing.T) {
	want := vectors.Hex(t, dataHex)
	if got := Begin([]byte{0xff}, DATA).Uint32(TagRoutingContext, 2).ProtocolData(rlc).End(); !bytes.Equal(got[1:], want) {
		t.Errorf("encoded %x, want %x", got[1:], want)
	}
	var m Message
	if err := m.Decode(want); err != nil {
		t.Fatal(err)
	}
	data, err := m.ProtocolData()
	if context, _ := m.Uint32(TagRoutingContext); err != nil || context != 2 || !reflect.DeepEqual(data, rlc) {
		t.Errorf("decoded context %d, %+v, %v", context, data, err)
	}
}

func TestDamageGetsItsErrorCode(t *testing.T) {
	for text, want := range map[string]error{
		"02000301 00000008":                   InvalidVersion,
		"01000901 00000008":                   UnsupportedMessageClass,
		"01000307 00000008":                   UnsupportedMessageType,
		"01000301 00000004":                   ProtocolError,
		"01000301 00010000":                   ProtocolError,
		"01000301 0000000c":                   ProtocolError,
		"010003":                              ProtocolError,
		"01000301 0000000c 00040003":          ParameterFieldError,
		"01000301 0000000c 00040008":          ParameterFieldError,
		"01000401 00000010 00060006 00020000": ParameterFieldError,
		"01000301 0000000d 00040005 41000000": nil, // the length leaves out the last padding
	} {
		var m Message
		if got := m.Decode(vectors.Hex(t, text)); !errors.Is(got, want) {
			t.Errorf("%s: %v, want %v", text, got, want)
		}
	}
}

func TestAffectedPointCodeMask(t *testing.T) {
	cluster := AffectedPointCode(8<<24 | 0xf51000)
	if !cluster.Covers(0xf510ff) || cluster.Covers(0xf51100) || AffectedPointCode(0xf51001).Covers(0xf51002) {
		t.Error("a mask of 8 must cover one cluster, and none one point code")
	}
}

func TestThirdPartyVectorsRoundTrip(t *testing.T) {
	for _, v := range vectors.Load(t, "m3ua_management.hex") {
		var m Message
		if err := m.Decode(v.Octets); err != nil || !bytes.Equal(m.Append(nil), v.Octets) {
			t.Errorf("%s: %v, %x", v.Label, err, m.Append(nil))
		}
	}
}

func roundTrip(in, out []byte) {
	var m Message
	_ = m.Decode(in)
	data, _ := m.ProtocolData()
	context, _ := m.Uint32(TagRoutingContext)
	Begin(out[:0], DATA).Uint32(TagRoutingContext, context).ProtocolData(data).End()
}

func TestNoAllocation(t *testing.T) {
	in, out := vectors.Hex(t, dataHex), make([]byte, 64)
	if n := testing.AllocsPerRun(100, func() { roundTrip(in, out) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkRoundTrip(b *testing.B) {
	in, out := vectors.Hex(b, dataHex), make([]byte, 64)
	for b.Loop() {
		roundTrip(in, out)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(vectors.Hex(f, dataHex))
	f.Add(vectors.Hex(f, "01000303 0000000d 00090005 41"))
	f.Fuzz(func(t *testing.T, in []byte) {
		var m, again Message
		if m.Decode(in) != nil {
			return
		}
		_, _ = m.ProtocolData()
		out := m.Append(nil)
		if err := again.Decode(out); err != nil || again.Kind != m.Kind || !bytes.HasPrefix(again.Parameters, m.Parameters) {
			t.Errorf("%x became %x: %v", in, out, err)
		}
	})
}
