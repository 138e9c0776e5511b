package rules

import (
	"fmt"
	"testing"
)

func ruleWhen(condition string) string {
	return "rule r at analysed_info { when " + condition + " then accept }"
}

func TestPartsThatExcludeEachOtherAreWarnedOf(t *testing.T) {
	for condition, isUnreachable := range map[string]bool{
		`call.called[0:3] == "900" && call.called[0:3] == "976"`:          true,
		`call.called[:3] in ["900", "976"] && call.called startsWith "8"`: true,
		`call.called[1:4] == "900" && call.called startsWith "18"`:        true,
		`call.called[-4:] == "0100" && call.called endsWith "99"`:         true,
		`len(call.called) == 3 && call.called startsWith "1900"`:          true,
		`len(call.called) < 7 && len(call.called) > 10`:                   true,
		`call.hour in 22..6 && call.hour == 12`:                           true,
		`call.weekday == "sat" && call.weekday == "sun"`:                  true,
		`call.oli == 27 && call.oli not in [27, 70]`:                      true,
		`call.emergency && !call.emergency`:                               true,

		`call.called[0:3] == "900" && call.called[3:6] == "976"`:          false,
		`call.called[0:3] == "900" && call.calling[0:3] == "976"`:         false,
		`call.called[:3] in ["900", "800"] && call.called startsWith "8"`: false,
		`call.called[1:4] == "900" && call.called startsWith "19"`:        false,
		`call.called[3:] == "" && len(call.called) == 2`:                  false,
		`len(call.called) <= 4 && call.called startsWith "1900"`:          false,
		`len(call.called) != 3 && call.called startsWith "1900"`:          false,
		`call.hour in 22..6 && call.hour == 23`:                           false,
		`call.minute > 58 && call.minute != 0`:                            false,
		`(call.hour == 1 || call.oli == 2) && call.hour != 1`:             false,
		`call.weekday in ["sat", "sun"] && call.weekday != "sun"`:         false,
		`call.oli < 0 && call.oli != 27`:                                  false,
	} {
		p := mustCompile(t, "p.cord", ruleWhen(condition))
		if got := doubtsOf(p); (got == "unreachable-rule") != isUnreachable {
			t.Errorf("%s: %q", condition, got)
		}
	}
}

func TestAComparisonThatCannotMeanWhatItSaysIsRefused(t *testing.T) {
	wantErrors(t, map[string]string{
		ruleWhen(`call.called >= "415-000-0000"`):   "is digits and nothing else, so it cannot be compared",
		ruleWhen(`"mon" <= call.weekday`):           "ordered by the alphabet",
		ruleWhen(`call.date[5:] == "12/25"`):        "is written as 07-04",
		ruleWhen(`call.date[-5:] in ["25-12"]`):     "is written as 07-04",
		ruleWhen(`call.date[5:7] == "7"`):           "is written as 07",
		ruleWhen(`call.date[5:] >= "12/20"`):        "cannot be compared",
		ruleWhen(`call.date endsWith "12/25"`):      `never endsWith "12/25"`,
		ruleWhen(`call.oli == 27 AND call.oli > 0`): "write and",
		ruleWhen(`call.called startswith "415"`):    "write startsWith",
	})
	mustCompile(t, "p.cord", ruleWhen(`call.date[5:] in ["02-29", "12-31"] || call.date[6:7] == "0" || call.date[8:] == "31" || call.called >= "415"`))
}

func TestAServiceCannotStoreWhatItsColumnRefuses(t *testing.T) {
	const service = "data D { key n digits(10)  c int(0..100) default 0  to digits(10) optional }\n" +
		"service s { update D[call.calling] with %s else release cause 2\nconnect 4155550001 }"
	wantErrors(t, map[string]string{
		fmt.Sprintf(service, "c = 900"):              "c: 900 is out of range",
		fmt.Sprintf(service, "c = call.hour + 200"):  "c must be 0 to 100",
		fmt.Sprintf(service, `to = "555"`):           "has 3 digits",
		fmt.Sprintf(service, "to = call.called[:3]"): "at most 3",
	})
	mustCompile(t, "p.cord", fmt.Sprintf(service, `c = 100, to = ""`))
}

func TestARuleConnectsToANumberAsItIsTyped(t *testing.T) {
	p := mustCompile(t, "p.cord", `rule r at analysed_info { then set calling = "(212) 555-0100" then connect "415-555-0100" }`)
	var e Evaluator
	var call Call
	if d := e.Decide(p.Rules(AnalysedInfo), &call); d.Number != "4155550100" || call.Calling != "2125550100" {
		t.Errorf("%+v, %+v", d, call)
	}
}

func TestAShareOfTheDayMayEndAt24(t *testing.T) {
	const service = "service s { distribute by time {\n12:00..24:00 { connect 4155550001 }\n%s { connect 4155550002 }\n} else connect 4155550003 }"
	mustCompile(t, "p.cord", fmt.Sprintf(service, "00:00..11:00"))
	wantOneError(t, "an earlier arm takes some of this share", "p.cord", fmt.Sprintf(service, "23:59..01:00"))
}
