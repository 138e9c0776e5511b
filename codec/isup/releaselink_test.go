package isup

import (
	"bytes"
	"testing"

	"github.com/cordboard/cordboard/codec/internal/vectors"
)

func TestReleaseCompleteMayHaveACause(t *testing.T) {
	for text, cause := range map[string]string{"0100 10 01 02 82 90": "8290", "0100 10": "", "0100 10 00": "", "0100 10 01 12 02 80 91 00": "8091"} {
		var m Message
		wire := vectors.Hex(t, text)
		err := m.Decode(wire)
		value, _ := m.Find(CauseIndicators)
		if again, _ := m.Append(nil); err != nil || !bytes.Equal(value, vectors.Hex(t, cause)) || !bytes.Equal(again, wire) {
			t.Errorf("%s: cause %x, encoded as %x: %v", text, value, again, err)
		}
	}
}

// The layouts are those of 297-2621-345 Figures 3-13, 3-23 and 3-31.
func TestReleaseLinkParametersAreWritten(t *testing.T) {
	odd, _ := ParseDigits("123")
	adjustment := AdjustmentEntry.Put(AdjustmentAmount.Put(AdjustmentType.Put(AdjustmentHour.Put(AdjustmentIndicator.Put(AdjustmentMinute.Put(nil, 59), 2), 23), 7), 9999), 127)
	for want, got := range map[string][]byte{
		"FFFF1F 0310F5": Reference(1<<21-1, 0xf51003), "BB 17 07 0F27 7F": adjustment,
		"3A 2103": GenericBCD(BillingNumber, odd), "53 4869": GenericText(GuestName, "Hi"), "65 563412": GenericOctets(PreviousCall, 0x56, 0x34, 0x12),
	} {
		if !bytes.Equal(got, vectors.Hex(t, want)) {
			t.Errorf("%s: %x", want, got)
		}
	}
}

func TestGenericDigitsAreSpelt(t *testing.T) {
	for text, want := range map[string]string{"3A 2103": "123", "1A 2143": "1234", "53 48 00 69": "Hi", "65 563412": "1193046", "65 0102030405": "0102030405", "3A": "", "": ""} {
		if got := Generic(vectors.Hex(t, text)).Spelling(); got != want {
			t.Errorf("%s: %q", text, got)
		}
	}
}
