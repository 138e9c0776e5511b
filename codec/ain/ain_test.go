package ain

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/ber"
	. "github.com/cordboard/cordboard/codec/internal/vectors"
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/tcap"
)

func digits(text string) isup.Digits {
	d, _ := isup.ParseDigits(text)
	return d
}

// These two are what tshark reads as a query about 7088282222, and an answer of 3122250000.
const (
	query  = "E9 1F CF 01 00 D1 02 6403 30 16 BF35 07 81 05 0788822222 8D 01 00 8F 07 0310 0788822222"
	answer = "E9 13 CF 02 0100 D1 02 6501 30 09 8F 07 0310 1322520000"
)

func TestAQueryAndItsAnswer(t *testing.T) {
	q := Query{UserID: digits("7088282222"), Called: isup.Number{Nature: 3, Plan: 1, Digits: digits("7088282222")}}
	asked, answered := q.Component(AIN, nil), Answer(AIN, []byte{1, 0}, digits("3122250000"), nil)
	if !bytes.Equal(asked.Append(nil), Hex(t, query)) || !bytes.Equal(answered.Append(nil), Hex(t, answer)) {
		t.Errorf("%x\n%x", asked.Append(nil), answered.Append(nil))
	}
}

func TestTheGuidesOwnTraces(t *testing.T) {
	var found []string
	for _, v := range Load(t, "ain_lnp_dms.hex") {
		_, components, _, _ := ber.Next(v.Octets)
		c, _, err := tcap.NextComponent(components)
		var q Query
		switch form, isQuery, known := FormOf(&c); {
		case err != nil:
			t.Errorf("%s: %v", v.Label, err)
		case isQuery:
			_ = q.Decode(form, c.Parameters)
			found = append(found, q.Called.Digits.String())
		case known:
			number, _ := RoutingNumber(form, c.Parameters)
			found = append(found, number.String())
		case c.Code == ApplicationError:
			found = append(found, "error")
		}
	}
	slices.Sort(found)
	if !slices.Equal(found, []string{"2012209898", "3042201234", "error"}) {
		t.Error(found)
	}
}

func TestAGapHasItsCodedTimes(t *testing.T) {
	gap := Gap{Control: SCPOverload | 6, Duration: 128 * time.Second, Interval: time.Second, TranslationType: 244, Digits: digits("619361")}
	if c := gap.Component(AIN, nil); !bytes.Equal(c.Parameters, Hex(t, "9F3B 01 86  9F3E 01 08  9F3F 01 05  9F46 02 00F4  9F45 03 163916")) {
		t.Errorf("%x", c.Parameters)
	}
	var read Gap
	err := read.Decode(AIN, Hex(t, "9F3B 01 43  9F3E 01 0D  9F40 01 03  9F46 01 0B  9F45 02 1609"))
	if want := (Gap{SMSInitiated | 3, Forever, 6 * time.Second, 11, digits("619")}); read != want || err != nil {
		t.Errorf("%+v %v", read, err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(Hex(f, query)[11:], false)
	f.Add(Hex(f, "AA 0B 84 09 0100110A 0788822222 81 03 030505"), true)
	f.Fuzz(func(t *testing.T, parameters []byte, old bool) {
		var q, again Query
		form := map[bool]Form{true: IN1}[old]
		_, _ = RoutingNumber(form, parameters)
		_ = new(Gap).Decode(form, parameters)
		ErrorCause(parameters)
		if q.Decode(form, parameters) == nil && (again.Decode(form, q.Component(form, nil).Parameters) != nil || again.Called != q.Called) {
			t.Errorf("%+v became %+v", q, again)
		}
	})
}
