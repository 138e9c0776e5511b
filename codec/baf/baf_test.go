package baf

import (
	"bytes"
	"encoding/binary"
	"testing"
	"time"

	. "github.com/cordboard/cordboard/codec/internal/vectors"
)

// The fields are those of 297-8403-902 Tables 46 to 50, and its example records.
func TestModules719And720(t *testing.T) {
	for want, m := range map[string]Portability{
		"720C 002C 06197770000C FFFFFFFFFF FFFFFFFFFFFFFFFF 1010000C": {false, 2, "6197770000", 1, 1},
		"720C 003C FFFFFFFFFFFF FFFFFFFFFF FFFFFFFFFFFFFFFF 1020000C": {false, 3, "", 1, 2},
		"719C 001C 06193200000C 3090000C":                             {true, 1, "6193200000", 3, 9},
	} {
		if got := m.Append(nil); !bytes.Equal(got, Hex(t, want)) {
			t.Errorf("%X, want %s", got, want)
		}
	}
}

func TestARecordSaysItsLengthAndThatModulesFollow(t *testing.T) {
	r := Record{
		CallCode: 192, Calling: "6193339999", Called: "3692589999", Answered: true, Elapsed: 2*time.Minute + 44100*time.Millisecond,
		Connected: time.Date(1997, 5, 22, 13, 45, 50, 8e8, time.UTC), Modules: []Portability{{true, 1, "6193200000", 3, 9}},
	}
	got := r.Append(nil)
	for _, part := range []string{"AA 40001C 192C", "70522C", "619C 3339999C", "00369C 2589999C 1345508C 000002441C 719C", "3090000C 000C"} {
		if !bytes.Contains(got, Hex(t, part)) || int(binary.BigEndian.Uint16(got)) != len(got) {
			t.Errorf("%X lacks %s", got, part)
		}
	}
}

func TestACarrierCallHasStructure625(t *testing.T) {
	r := Record{CallCode: 251, Carrier: "0333", CutThrough: true}
	for _, part := range []string{"AA 00625C 251C", "03332C", "010C"} {
		if got := r.Append(nil); !bytes.Contains(got, Hex(t, part)) {
			t.Errorf("%X lacks %s", got, part)
		}
	}
}
