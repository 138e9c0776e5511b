package sccp

import (
	"bytes"
	"reflect"
	"testing"

	. "github.com/cordboard/cordboard/codec/internal/vectors"
	"github.com/cordboard/cordboard/codec/mtp3"
)

// A UDT to title 7088282222 of type 244, from 1-1-1 subsystem 132, laid out by T1.112.3.
const titled = "09 80 03 0B 10  08 89 00 F4 0788822222  05 C3 84 010101  02 E200"

func TestAMessageIsReadAndWrittenWithoutAllocation(t *testing.T) {
	var m Message
	octets, wire := Hex(t, titled), make([]byte, 0, 64)
	allocations := testing.AllocsPerRun(10, func() {
		_ = m.Decode(octets, mtp3.ANSI)
		wire, _ = m.Append(wire[:0], mtp3.ANSI)
	})
	number, digits, _ := m.Called.GlobalTitle(mtp3.ANSI)
	if number != 244 || digits.String() != "7088282222" || m.Called.RouteOnSSN || m.Calling.String() != "1-1-1 SSN 132" || !bytes.Equal(wire, octets) || allocations > 0 {
		t.Errorf("%+v, %x, %v allocations", m, wire, allocations)
	}
}

func TestASegmentKeepsItsNumbering(t *testing.T) {
	var m Message
	octets := Hex(t, "11 81 0F 04 06 08 09  02 C1F7  02 C184  01 AA  10 04 82 010203 00")
	err := m.Decode(octets, mtp3.ANSI)
	wire, _ := m.Append(nil, mtp3.ANSI)
	if s, _ := m.Segmentation(); s != (Segmentation{true, 2, 0x030201}) || m.Hops != 15 || !bytes.Equal(wire, octets) {
		t.Errorf("%+v %+v %x %v", m, s, wire, err)
	}
}

func TestOtherImplementationsAddressesAndMessages(t *testing.T) {
	for _, v := range Load(t, "ansi_sccp_addresses.hex") {
		var a Address
		err := a.Decode(v.Octets, mtp3.ANSI)
		if _, _, titled := a.GlobalTitle(mtp3.ANSI); err != nil || !titled || !bytes.Equal(a.Append(nil, mtp3.ANSI), v.Octets) {
			t.Errorf("%s: %+v %v", v.Label, a, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(Hex(f, titled), false)
	f.Add(Hex(f, "11 81 0F 04 06 08 09  02 42F7  02 4284  01 AA  10 04 82 010203 00"), true)
	f.Fuzz(func(t *testing.T, octets []byte, itu bool) {
		var m, again Message
		variant := map[bool]mtp3.Variant{true: mtp3.ITU}[itu]
		if m.Decode(octets, variant) != nil {
			return
		}
		m.Segmentation()
		m.Called.GlobalTitle(variant)
		_ = new(Management).Decode(m.Data)
		wire, err := m.Append(nil, variant)
		if err == nil && (again.Decode(wire, variant) != nil || !reflect.DeepEqual(m.Called, again.Called) || !bytes.Equal(m.Data, again.Data)) {
			t.Errorf("%+v became %+v", m, again)
		}
	})
}
