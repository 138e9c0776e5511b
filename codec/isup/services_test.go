package isup

import (
	"bytes"
	"slices"
	"testing"

	"github.com/cordboard/cordboard/codec/internal/vectors"
)

// The layouts are those of ATIS-1000611 Tables 13 and 22.
func TestBusinessGroupAndRedirection(t *testing.T) {
	wire := vectors.Hex(t, "41 010203 0405 12  35 000001 0000 FF  03")
	want := []Member{
		{Selector: CallingParty, Attendant: true, Group: 0x010203, Subgroup: 0x0405, Privileges: 0x12},
		{Selector: OriginalCalledParty, Private: true, Custom: true, Group: PublicNetwork, Privileges: 0xff},
	}
	if got := slices.Collect(Members(wire)); !slices.Equal(got, want) || !bytes.Equal(want[1].Append(want[0].Append(nil)), wire[:14]) {
		t.Errorf("%+v", got)
	}
	var r Redirection
	r.Decode([]byte{0x30, 0x12})
	if r != (Redirection{ForwardedUnconditionally, ForwardedOnBusy, 2}) || !bytes.Equal(r.Append(nil), []byte{0x30, 0x12}) {
		t.Errorf("%+v", r)
	}
}
