// Package codec_test shows that the message codecs allocate nothing. Those of ISUP, M3UA, SCCP, INAP and
// ITU's TCAP have such a test of their own.
package codec_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/ain"
	"github.com/cordboard/cordboard/codec/baf"
	"github.com/cordboard/cordboard/codec/ber"
	"github.com/cordboard/cordboard/codec/internal/bcd"
	"github.com/cordboard/cordboard/codec/internal/vectors"
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/codec/tcap"
)

var buffer, inner = make([]byte, 0, 512), make([]byte, 0, 512)

func allocatesNothing(t *testing.T, roundTrip func() (sound bool)) {
	t.Helper()
	sound := true
	if n := testing.AllocsPerRun(100, func() { sound = roundTrip() && sound }); n != 0 || !sound {
		t.Errorf("%v allocations; the result is right: %v", n, sound)
	}
}

func TestMTP3AllocatesNothing(t *testing.T) {
	octets := vectors.Hex(t, "85 0110F5 0210F5 07 010010")
	allocatesNothing(t, func() bool {
		var m mtp3.Message
		return m.Decode(octets, mtp3.ANSI) == nil && m.OPC == 0xf51002 && m.Decode(octets, mtp3.ITU) == nil && m.Service == mtp3.ISUP
	})
}

func TestBCDAllocatesNothing(t *testing.T) {
	octets := vectors.Hex(t, "1639031024")
	allocatesNothing(t, func() bool {
		var read bcd.Digits
		parsed, err := bcd.Parse("6193300142")
		return err == nil && read.Decode(octets, 10) == nil && read == parsed && bytes.Equal(read.Append(buffer), octets)
	})
}

func TestBERAllocatesNothing(t *testing.T) {
	long := make([]byte, 200) // its length takes a second octet, so that Close must move it
	allocatesNothing(t, func() bool {
		octets, mark := ber.Open(buffer, 0xbf35)
		octets = ber.Close(ber.Append(ber.Append(octets, 0x04, long...), 0x81, 7), mark)
		_, members, _, err := ber.Next(octets)
		value, found := ber.Find(members, 0x81)
		return err == nil && ber.Check(octets) == nil && found && ber.Uint(value) == 7
	})
}

func TestTCAPAllocatesNothing(t *testing.T) {
	octets := vectors.Hex(t, "E5 16 C7 08 00000001 00000002 E8 0A EB 08 CF 01 00 D4 01 01 30 00")
	allocatesNothing(t, func() bool {
		var p tcap.Package
		err := p.Decode(octets)
		c, _, componentErr := tcap.NextComponent(p.Components)
		p.Components = c.Append(inner)
		return err == nil && componentErr == nil && bytes.Equal(p.Append(buffer), octets)
	})
}

func TestAINAllocatesNothing(t *testing.T) {
	number, _ := isup.ParseDigits("7088282222")
	code, _ := isup.ParseDigits("619361")
	ids := []byte{1, 0}
	for _, form := range []ain.Form{ain.AIN, ain.IN1} {
		allocatesNothing(t, func() bool {
			var read ain.Query
			q := ain.Query{UserID: number, Called: isup.Number{Nature: 3, Plan: 1, Digits: number}}
			return read.Decode(form, q.Component(form, buffer).Parameters) == nil && read.Called.Digits == number
		})
		allocatesNothing(t, func() bool {
			read, err := ain.RoutingNumber(form, ain.Answer(form, ids, number, buffer).Parameters)
			return err == nil && read == number
		})
		allocatesNothing(t, func() bool {
			var read ain.Gap
			gap := ain.Gap{Control: ain.SCPOverload | 6, Duration: 128 * time.Second, Interval: 16 * time.Second, Digits: code}
			return read.Decode(form, gap.Component(form, buffer).Parameters) == nil && read.Digits == code
		})
	}
}

func TestBAFAllocatesNothing(t *testing.T) {
	r := baf.Record{
		CallCode: 192, Calling: "6193339999", Called: "3692589999", Carrier: "0333", Answered: true, Elapsed: time.Minute,
		Connected: time.Date(1997, 5, 22, 13, 45, 50, 0, time.UTC), Modules: []baf.Portability{{Party: 2, LRN: "6197770000", Source: 1, Status: 1}},
	}
	lrn := vectors.Hex(t, "720C 002C 06197770000C")
	allocatesNothing(t, func() bool { return bytes.Contains(r.Append(buffer), lrn) })
}
