package ber

import (
	"bytes"
	"errors"
	"testing"

	. "github.com/cordboard/cordboard/codec/internal/vectors"
)

func TestEveryFormOfLengthIsRead(t *testing.T) {
	for _, text := range []string{"BF35 03 810107", "BF35 81 03 810107", "BF35 84 00000003 810107", "BF35 80 810107 0000"} {
		tag, value, rest, err := Next(Hex(t, text+"AA"))
		if tag != 0xbf35 || !bytes.Equal(value, Hex(t, "810107")) || len(rest) != 1 || err != nil {
			t.Errorf("%s: %x %x %x %v", text, tag, value, rest, err)
		}
	}
}

func TestLengthsAreWrittenShortest(t *testing.T) {
	for size, header := range map[int]string{0: "9F34 00", 127: "9F34 7F", 128: "9F34 8180", 256: "9F34 820100"} {
		if got := Append(nil, 0x9f34, make([]byte, size)...); !bytes.Equal(got, append(Hex(t, header), make([]byte, size)...)) {
			t.Errorf("%d: %x", size, got)
		}
	}
}

func TestDamageIsNamed(t *testing.T) {
	for text, want := range map[string]error{
		"30": ErrTruncated, "30 02 00": ErrTruncated, "30 80 0101FF": ErrTruncated, "04 80 0000": ErrLength, "30 85 0000000000": ErrLength,
		"9F FFFFFF7F 00": ErrTag, string(bytes.Repeat([]byte("3080"), 20)): ErrDepth,
	} {
		if err := Check(Hex(t, text)); !errors.Is(err, want) {
			t.Errorf("%s: %v, want %v", text, err, want)
		}
	}
}

func FuzzNext(f *testing.F) {
	f.Add(Hex(f, "BF35 80 3003 810107 0000"))
	f.Fuzz(func(t *testing.T, octets []byte) {
		tag, value, _, err := Next(octets)
		if err != nil || len(value) > 0xffff {
			return
		}
		if again, same, _, err := Next(Append(nil, tag, value...)); again != tag || !bytes.Equal(same, value) || err != nil {
			t.Errorf("%x %x became %x %x: %v", tag, value, again, same, err)
		}
	})
}
