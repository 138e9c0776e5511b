package tcap

import (
	"bytes"
	"errors"
	"testing"

	. "github.com/cordboard/cordboard/codec/internal/vectors"
)

func TestAConversationHasTheSendersIDFirst(t *testing.T) {
	var p Package
	octets := Hex(t, "E5 16 C7 08 00000001 00000002 E8 0A EB 08 CF 01 00 D4 01 01 30 00")
	err := p.Decode(octets)
	c, rest, _ := NextComponent(p.Components)
	if err != nil || p.Originating[3] != 1 || p.Responding[3] != 2 || c.Type != Error || c.Code != Private|1 || len(rest) > 0 {
		t.Errorf("%+v %+v %v", p, c, err)
	}
	p.Components = c.Append(nil)
	if !bytes.Equal(p.Append(nil), octets) {
		t.Errorf("%x", p.Append(nil))
	}
}

func TestAnIDMustFitThePackage(t *testing.T) {
	for text, want := range map[string]error{"E4 02 C7 00": ErrTransactionID, "E1 06 C7 04 00000001": ErrTransactionID, "62 02 48 00": ErrPackageType} {
		if err := new(Package).Decode(Hex(t, text)); !errors.Is(err, want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestAllSevenPackageTypesOfAnotherImplementation(t *testing.T) {
	seen := map[PackageType]bool{}
	for _, v := range Load(t, "ansi_tcap_packages.hex") {
		var p Package
		if err := p.Decode(v.Octets); err != nil {
			t.Errorf("%s: %v", v.Label, err)
		}
		seen[p.Type] = true
	}
	if len(seen) != 7 {
		t.Error(seen)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(Hex(f, "E5 16 C7 08 00000001 00000002 E8 0A EB 08 CF 01 00 D4 01 01 30 00"))
	f.Fuzz(func(t *testing.T, octets []byte) {
		var p, again Package
		if p.Decode(octets) != nil || len(octets) > 0xffff {
			return
		}
		if err := again.Decode(p.Append(nil)); err != nil || !bytes.Equal(p.Components, again.Components) {
			t.Errorf("%+v became %+v: %v", p, again, err)
		}
		if c, _, err := NextComponent(p.Components); err == nil {
			FindDigits(c.Parameters, CalledDigits)
			if same, _, err := NextComponent(c.Append(nil)); err != nil || same.Code != c.Code {
				t.Errorf("%+v became %+v: %v", c, same, err)
			}
		}
	})
}
