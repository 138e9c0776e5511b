package isup

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/cordboard/cordboard/codec/internal/vectors"
)

func TestOperatorServicesInformationEndsAtItsLastOctet(t *testing.T) {
	var got string
	for kind, value := range OperatorServices(vectors.Hex(t, "12 21 34 41 54 F2 13")) {
		got += fmt.Sprintf("%d=%d ", kind, value)
	}
	if got != "1=2 2=1 3=4 4=1 5=4 7=2 " {
		t.Error(got)
	}
}

func TestAProviderIsSpeltInItsEncoding(t *testing.T) {
	for text, want := range map[string]string{"62 01 41 42 0A": "AB", "22 01 21 03": "123", "42 01 21 43": "1234"} {
		var p Provider
		if err := p.Decode(vectors.Hex(t, text)); err != nil || p.String() != want || p.Type != AccountOwner || p.Context != 1 {
			t.Errorf("%s: %+v %v", text, p, err)
		}
	}
}

func TestFeatureCodesKeepTheirOrder(t *testing.T) {
	var m Message
	wire, _ := Facility(OperatorReleased, 0xfe, CoinCollect).Append(nil)
	if err := m.Decode(wire); err != nil || !bytes.Equal(wire[2:], vectors.Hex(t, "33 01 33 03 81 FE 82 00")) || !bytes.Equal(m.Features(), []byte{0x81, 0xfe, 0x82}) {
		t.Errorf("%x %v", wire, err)
	}
}

func TestReleaseLinkParametersAndGenericDigits(t *testing.T) {
	for text, want := range map[string]string{
		"01 563412 0310F5": "[1193046 0 16060419]", "70 D244 95 80": "[1234 1 21 1 0 1]", "72 9E 17": "[30 2 23]", "C1 25 21": "[5 1]", "18 13": "[19]", "70 D2": "[]",
	} {
		parameter, got := vectors.Hex(t, text), []int{}
		for _, f := range Code(parameter[0]).BitFields() {
			if n, there := f.In(parameter[1:]); there {
				got = append(got, n)
			}
		}
		if fmt.Sprint(got) != want {
			t.Errorf("%s: %v", text, got)
		}
	}
}
