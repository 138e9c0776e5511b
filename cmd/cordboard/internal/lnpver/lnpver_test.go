package lnpver

import (
	"errors"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/runtime/admin"
)

// scripted is a node on which the numbers in 619 are portable, and 619-361 has a gap.
type scripted struct {
	answer admin.TestAnswer
	asked  admin.TestQuery
}

func (s *scripted) Verify(q admin.TestQuery) (admin.TestAnswer, error) {
	s.asked = q
	return s.answer, nil
}

func (*scripted) Gap(number string) (*admin.Gap, error) {
	switch {
	case !strings.HasPrefix(number, "619"):
		return nil, errors.New("the number is not portable")
	case strings.HasPrefix(number, "619361"):
		return &admin.Gap{Digits: "619361", TranslationType: 244, Cause: "SCP", Duration: 128, Interval: 1, Left: 32}, nil
	}
	return nil, nil
}

func converse(t *testing.T, node *scripted, commands string, wanted ...string) {
	t.Helper()
	var out strings.Builder
	New(node).Converse(strings.NewReader(strings.ReplaceAll(commands, "; ", "\n")), &out)
	rest := out.String()
	for _, want := range wanted {
		var found bool
		_, rest, found = strings.Cut(rest, want)
		if !found {
			t.Fatalf("%s lacks %q:\n%s", commands, want, out.String())
		}
	}
}

func TestParametersStartAtTheirDefaultsAndGoBack(t *testing.T) {
	converse(t, &scripted{}, "show; userid '9109917331'; timeout 30; reset; n; timeout; reset; y; userid; help; quit; timeout 9",
		"User Identification: 0000000000", "SPEECH", "LNP_NATIONAL_SIGNIFICANT", "LNP_NP_ISDN", "Control Digits: 0", "Type: LNP\nTrigger Sent: N",
		"Charge Number Sent: N", "LNP_USER_NSCR", "ID Sent: N", "Timeout: 2 secs", "Display: SHORT",
		"9109917331", "Timeout: 30", "Timeout: 30", "have been reset", "Identification: 0000000000", "QACG")
}

func TestParametersGoIntoTheQuery(t *testing.T) {
	node := &scripted{answer: admin.TestAnswer{Outcome: "not ported"}}
	converse(t, node, "QUERYNO ‘6199917331’ LNP_SUBSCRIBER LNP_NP_PRIVATE; ACGENC Y N 6; TRIGCRIT Y NPANXX; CHARGENUM N junk; "+
		"CALLINGID Y '2012208787' NONUNIQ_NATL LNP_NP_ISDN LNP_PRES_RESTRICT LNP_NETWORK; LRNREQ", "NOT PORTED\nResponse Number: 6199917331")
	q := node.asked
	if q.Number != (admin.Address{Digits: "6199917331", Nature: 1, Plan: 5}) || q.Encountered != 0x86 || *q.Trigger != 5 || q.Charge != nil ||
		*q.Calling != (admin.Address{Digits: "2012208787", Nature: 0x73, Plan: 1, Presentation: 1, Screening: 3}) {
		t.Errorf("%+v", q)
	}
}

func TestBadParametersChangeNothing(t *testing.T) {
	converse(t, &scripted{}, "ACGENC Y Y 6; ACGENC N N 6; ACGENC Y N 3; ACGENC N Y 5; ACGENC N Y 10; RESETENC; ACGENC; QUERYNO '2012208787'; QUERYNO '619'; TIMEOUT 61; BEARER DATA; QUERYNO",
		"exactly one", "exactly one", "has 6 digits", "has 6 digits", "Digits: 10", "Digits: 0", "not portable", "ten digits", "1 to 60", "cannot be changed", "Number: 0000000000")
}

func TestTheLongDisplayShowsEachParameter(t *testing.T) {
	const components = "E9 24 CF 02 01 00 D1 02 65 01 30 1A 93 07 03 10 02 21 02 99 99 8F 07 03 10 43 25 21 99 99 9F 29 05 02 04 21 21 00"
	converse(t, &scripted{answer: admin.TestAnswer{Outcome: "ported", LRN: "3452129999", Components: components, Seconds: 0.31}}, "DISPLAY LONG; LRNREQ; DISPLAY SHORT; REDISPLAY",
		"PORTED", "Response Msg= E9 24", "CHARGE NUMBER", "2012209999", "CALLED PARTY ID", "3452129999", "PRIMARY CARRIER", "elapsed time = 0.3 secs",
		"Response Number: 3452129999\n---")
}

func TestSevenFailuresReadDifferently(t *testing.T) {
	for outcome, want := range map[string]string{
		"blocked": "BLOCKED BY ACG", "timed out": "TIMED-OUT", "out of service": "OUT OF SERVICE", "returned": "UDTS",
		"unexpected": "Miscellaneous decode error", "undecodable": "TCAP could not decode", "refused": "error message from SCP",
	} {
		converse(t, &scripted{answer: admin.TestAnswer{Outcome: outcome}}, "LRNREQ; REDISPLAY", want, "no information to redisplay")
	}
}

func TestQACGShowsAControl(t *testing.T) {
	converse(t, &scripted{}, "QACG '6193611111'; QACG '6193621111'; QACG '2013611111'",
		"Duration: 128_sec\nGap Interval: 1_sec\nControl Digits: 6\nTranslation Number: 244\nControl Cause: SCP", "in 32 seconds", "COULD NOT BE FOUND", "not portable")
}
