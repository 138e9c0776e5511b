package tcap

import (
	"bytes"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/internal/vectors"
)

// The layouts are those of ATIS-1000611 Tables 38, 43 and 44.
func TestServiceParameters(t *testing.T) {
	destination := Number{Type: DestinationDigits, Plan: PlanISDN, Digits: "2125551234"}
	for want, got := range map[string][]byte{
		"84 09 06 00 11 0A 12 52 55 21 43":     destination.Append(nil),
		"84 06 0B 02 71 03 21 03":              Number{CallingDNDigits, NatureRestricted, PlanPrivate, "123"}.Append(nil),
		"90 03 12 34 56":                       AppendDuration(nil, 12*time.Hour+34*time.Minute+56*time.Second),
		"17 0F 383830373034313733302D30353030": AppendTimestamp(nil, time.Date(1988, time.July, 4, 17, 30, 0, 0, time.FixedZone("", -5*3600))),
	} {
		if !bytes.Equal(got, vectors.Hex(t, want)) {
			t.Errorf("%s: %X", want, got)
		}
	}
	if got := FindNumber(vectors.Hex(t, "AA 0B 84 09 06 00 11 0A 12 52 55 21 43"), DestinationDigits); got != destination {
		t.Errorf("%+v", got)
	}
	for text, want := range map[string]time.Duration{"01 30 05": 90*time.Minute + 5*time.Second, "0A 00 00": -1, "00 30": -1} {
		if got, sound := Duration(vectors.Hex(t, text)); sound != (want >= 0) || sound && got != want {
			t.Errorf("%s: %v %v", text, got, sound)
		}
	}
}
