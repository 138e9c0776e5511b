package itu

import (
	"errors"
	"slices"
	"testing"

	"github.com/cordboard/cordboard/codec/internal/vectors"
)

// Laid out from Q.773: a Continue with an AARE, a linked invoke, a result, an error and a reject.
const sample = `6556 48020102 490400000007
	6B2A 2828 060700118605010101 A01D 611B 80020780 A109060704000101010000 A203020100 A305A103020100
	6C1E A10B020102800101020131 0500 A203020103 A306020104020107 A4020500`

func TestRoundTrip(t *testing.T) {
	octets := vectors.Hex(t, sample)
	var m Message
	if err := m.Decode(octets); err != nil || m.Type != Continue || m.Dialogue.PDU != Response || m.Dialogue.Refused || !slices.Equal(m.Append(nil), octets) {
		t.Fatalf("%+v, %v", m, err)
	}
	rest := m.Components
	for _, want := range []Component{{Invoke, 2, 1, 49, []byte{5, 0}}, {Result, 3, NoID, NoCode, nil}, {Error, 4, NoID, 7, nil}} {
		c, after, err := NextComponent(rest)
		if err != nil || c.Type != want.Type || c.ID != want.ID || c.Linked != want.Linked || c.Code != want.Code || !slices.Equal(c.Append(nil), rest[:len(rest)-len(after)]) {
			t.Errorf("%+v, %v; want %+v", c, err, want)
		}
		rest = after
	}
	if _, _, err := NextComponent(rest); !errors.Is(err, ErrComponent) {
		t.Errorf("a reject without its problem: %v", err)
	}
	buffer := make([]byte, 0, 256)
	if n := testing.AllocsPerRun(100, func() { _, buffer = m.Decode(octets), m.Append(buffer[:0]) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(vectors.Hex(f, sample))
	f.Fuzz(func(t *testing.T, b []byte) {
		var first, second Message
		if first.Decode(b) != nil || len(b) > 1<<15 {
			return
		}
		if err := second.Decode(first.Append(nil)); err != nil || !slices.Equal(first.Components, second.Components) {
			t.Errorf("%X: %v", b, err)
		}
		for rest := first.Components; len(rest) > 0; {
			_, rest, _ = NextComponent(rest)
		}
	})
}
