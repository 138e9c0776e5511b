package rules

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/expr-lang/expr"
)

func randomDigits(random *rand.Rand, length int) string {
	return fmt.Sprintf("%0*d", length, random.IntN(1e6))[:length]
}

func randomCondition(random *rand.Rand, depth int) string {
	small := func() string { return fmt.Sprintf("%0*b", 1+random.IntN(3), random.IntN(2)*random.IntN(8)) }
	switch choice := random.IntN(9); {
	case depth > 0 && choice < 5:
		return fmt.Sprintf("(%s %s %s)", randomCondition(random, depth-1), []string{"&&", "and", "||"}[choice%3], randomCondition(random, depth-1))
	case depth > 0 && choice == 5:
		return "!(" + randomCondition(random, depth-1) + ")"
	}
	return []string{
		`call.called startsWith "` + small() + `"`, `call.calling == "` + small() + `"`, `"` + small() + `" == call.called`,
		`call.called != "` + small() + `"`, fmt.Sprintf("call.oli in [%d, %d]", random.IntN(4), random.IntN(4)),
		fmt.Sprintf("call.oli not in [%d]", random.IntN(4)), fmt.Sprintf("call.oli - (1 - len(call.called)) > %d", random.IntN(6)),
		`call.calling == ""`, `call.oli in 1..2`, `(call.translated ? call.oli : 0) == 1`,
	}[random.IntN(10)]
}

// The reference is expr itself, run over the conditions one by one.
func TestIndexAgreesWithAPlainScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 150 {
		var conditions []string
		var text strings.Builder
		for i := range 8 {
			conditions = append(conditions, randomCondition(random, 2)+" && "+randomCondition(random, 1))
			fmt.Fprintf(&text, "rule r%d at analysed_info { when %s then release cause %d }\n", i, conditions[i], i+1)
		}
		set := mustCompile(t, "p.cord", text.String()).Rules(AnalysedInfo)
		for range 12 {
			call := Call{Called: fmt.Sprintf("%03b", random.IntN(8))[:1+random.IntN(3)], Calling: "001"[:random.IntN(4)], OLI: random.IntN(5) - 1, Translated: random.IntN(2) == 0}
			want := 1 + slices.IndexFunc(conditions, func(condition string) bool {
				holds, err := expr.Eval(condition, map[string]any{"call": call})
				return err == nil && holds.(bool)
			})
			for _, e := range []Evaluator{{}, {Trace: func(Step) {}}} {
				if got := e.Decide(set, &call).Cause; got != want {
					t.Fatalf("%+v matched rule %d, want %d, of\n%s", call, got-1, want-1, text.String())
				}
			}
		}
	}
}

func TestRangesAgreeWithAPlainScan(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	var rows [][2]string
	text := "schema r { range from..to digits }\ntable r { from to\n"
	for _, length := range []int{2, 3, 5} {
		for low, top := 0, []int{2: 100, 3: 1000, 5: 100_000}[length]; low < top; {
			high := min(low+random.IntN(2)*random.IntN(top/40), top-1)
			rows = append(rows, [2]string{fmt.Sprintf("%0*d", length, low), fmt.Sprintf("%0*d", length, high)})
			text += strings.Join(rows[len(rows)-1][:], " ") + "\n"
			low = high + 1 + random.IntN(top/20)
		}
	}
	table := mustCompile(t, "p.cord", text+"}").Table("r")
	for range 20_000 {
		number, want := randomDigits(random, 1+random.IntN(6)), ""
		for _, row := range rows { // the longest come last
			if n := len(row[0]); len(number) >= n && row[0] <= number[:n] && number[:n] <= row[1] {
				want = row[0]
			}
		}
		if row, found := table.Find(number + "B"); found != (want != "") || found && row.Cell(0).Text != want {
			t.Fatalf("%s: found %v, want the row from %q", number, found, want)
		}
	}
}

const ownTables = `schema blocked { key number digits(3..10)  reason text }
table blocked { number reason
  0222 "court order" }
schema rates { key trunk trunk  prefix digits_ digits  cents int  peak bool default N }
table rates { trunk digits_ cents peak
  eo1 6 5
  EO1 619 7 yes }
`

func TestExpressionsReadTables(t *testing.T) {
	for condition, want := range map[string]bool{
		`"0222" in blocked`:                                                                     true,
		`"222" in blocked || "02220" in BLOCKED`:                                                false,
		`call.called not in blocked`:                                                            true,
		`blocked["0222"].reason == "court order"`:                                               true,
		`rates[[call.trunk, call.called]].cents == 7 && rates[["eo1", "619"]].peak`:             true,
		`rates[[call.trunk, "600"]].peak`:                                                       false,
		`["EO9", "619"] in rates`:                                                               false,
		`TOPSPARM.LNP_TIMEOUT == 2 && 1 in RTEREF`:                                              true,
		`call.trunk == "eo1" && call.trunk in ["Eo1"] && (call.trunk == "eo1" || call.oli > 5)`: true,
	} {
		p := mustCompile(t, "p.cord", ownTables+"rule r at analysed_info { when "+condition+" then accept }")
		e := Evaluator{Failed: func(_ *Rule, err error) { t.Errorf("%s: %v", condition, err) }}
		if got := e.Decide(p.Rules(AnalysedInfo), &Call{Called: "6193300142", Trunk: "EO1"}).Verb == Accept; got != want {
			t.Errorf("%s is %v", condition, got)
		}
	}
}

func TestARuleThatFailsChangesNothingAndIsReported(t *testing.T) {
	p := mustCompile(t, "p.cord", `
rule a at analysed_info { when 1 % call.oli == 1 then accept }
rule b at analysed_info { then set calling = "1" then set carrier = call.called then accept }
rule c at analysed_info { then release cause 3 }`)
	var failed []string
	e, call := Evaluator{Failed: func(r *Rule, _ error) { failed = append(failed, r.Name) }}, Call{Called: "619"}
	if d := e.Decide(p.Rules(AnalysedInfo), &call); d.Cause != 3 || call.Calling != "" || !slices.Equal(failed, []string{"a", "b"}) {
		t.Errorf("decided %+v for %+v, and %v failed", d, call, failed)
	}
}

func TestATableOnlyDecisionAllocatesNothing(t *testing.T) {
	p := mustCompile(t, "p.cord", ownTables+`rule r at analysed_info { when call.called startsWith "619" && call.oli in [27, 70] then release cause 21 }`)
	e, call, rates := Evaluator{}, Call{Called: "6193300142", Trunk: "EO1", OLI: 27}, p.Table("rates")
	allocations := testing.AllocsPerRun(100, func() {
		if row, _ := e.Lookup(rates, call.Trunk, call.Called); row.Cell(2).Int != 7 || e.Decide(p.Rules(AnalysedInfo), &call).Cause != 21 {
			t.Error("wrong decision")
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
