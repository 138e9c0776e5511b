package inap

import (
	"bytes"
	"encoding/hex"
	"errors"
	"reflect"
	"testing"
)

func TestEachRoutingOperationCarriesEveryField(t *testing.T) {
	sent := Routing{Destinations: []Optional[Number]{National("2125550100")}, Calling: National("2025550199"), Category: Of(13), Carrier: Signals("0288")}
	sent.Redirecting, sent.OriginalCalled = National("2025550001"), National("2025550002")
	for _, op := range []Operation{Connect, AnalyseInformation, SelectRoute, SelectFacility, InitiateCallAttempt} {
		var c Coder
		var got Routing
		if err := c.Decode(c.Append(nil, op, &sent), op, &got); err != nil || !reflect.DeepEqual(got, sent) {
			t.Errorf("%v: %v, %v", op, Spell(op, &got), err)
		}
	}
}

func TestTheExtensionInOctets(t *testing.T) {
	// [6] { SEQUENCE { type, criticality abort, [1] { SEQUENCE { category } } } }
	want, _ := hex.DecodeString("3013" + "a611" + "300f" + "0203434244" + "0a0101" + "a105" + "3003" + "81010d")
	var c Coder
	if got := c.Append(nil, SelectFacility, &Routing{Category: Of(13)}); !bytes.Equal(got, want) {
		t.Errorf("%x", got)
	}
	another := bytes.Replace(want, []byte{0x43, 0x42, 0x44}, []byte{1, 2, 3}, 1)
	if err := c.Decode(another, SelectFacility, &Routing{}); !errors.Is(err, UnexpectedParameter) {
		t.Errorf("another's critical extension gave %v", err)
	}
}

func TestAReportIsExtendedOnlyOnRequest(t *testing.T) {
	for _, extended := range []bool{false, true} {
		sent := CallData{Mode: Of(Interrupted), Cause: Of(17), Leg: Of(CalledLeg), Extended: extended}
		var c Coder
		var initial, disconnect CallData
		err := errors.Join(c.Decode(c.Append(nil, InitialDP, &sent), InitialDP, &initial), c.Decode(c.Append(nil, ODisconnect, &sent), ODisconnect, &disconnect))
		if err != nil || (initial.Cause == sent.Cause) != extended || (disconnect.Leg == sent.Leg) != extended {
			t.Errorf("extended %v: cause %v, leg %v, %v", extended, initial.Cause, disconnect.Leg, err)
		}
	}
}
