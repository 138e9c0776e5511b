package offline

import (
	"fmt"
	"maps"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
)

const growingOffice = `office O { point_code 250-1-1 }
trunk IN { dpc 250-1-2  cics 1..24  routing_context 100001 }
trunk OUT { dpc 250-1-3  cics 1..24  routing_context 100002 }
table HNPACODE { fromdigs rte
911 0 }
table RTEREF { rte rtelist
0 [OUT] }
`

// repeat writes n lines, each with its own number from 1 up.
func repeat(n int, line func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(i+1) + "\n")
	}
	return text.String()
}

func numbered(n int, format string) string {
	return repeat(n, func(i int) string { return fmt.Sprintf(format, i) })
}

func manyRows(table, header string, n int, format string) string {
	return "table " + table + " { " + header + "\n" + numbered(n, format) + "}\n"
}

func manyTrunks(n int, settings string) string {
	return repeat(n, func(i int) string {
		return fmt.Sprintf("trunk T%d { dpc 1-%d-%d  cics 1..24  routing_context %[1]d  %[4]s }", i, i/256, i%256, strings.ReplaceAll(settings, "#", fmt.Sprint(i)))
	})
}

// shapes are policies that grow in one way. A form feed begins another file.
var shapes = map[string]func(n int) string{
	"trunks": func(n int) string {
		return manyTrunks(n, "facility #") + manyRows("RTEREF", "rte rtelist", n, "%d [T%[1]d]") + manyRows("HNPACODE", "fromdigs rte", n, "3%05d %[1]d")
	},
	"pretranslators": func(n int) string {
		return manyTrunks(n, "prtnm P#") + manyRows("STDPRT", "extprtnm fromdigs rtelist", n, "P%d 9 [IN delete 1]")
	},
	"links": func(n int) string { return numbered(n, "link L%d { routing_context %[1]d }") },
	"circuits": func(n int) string {
		return "trunk T { dpc 1-1-1  routing_context 1  cics [" + strings.ReplaceAll(numbered(n, "%d,"), "\n", " ") + "0] }"
	},
	"indexed rules": func(n int) string {
		return numbered(n, `rule r%d at analysed_info { when call.called startsWith "3%05[1]d" then release cause 21 }`)
	},
	"unindexed rules": func(n int) string {
		return numbered(n, `rule r%d at analysed_info { when call.called endsWith "3%05[1]d" then release cause 21 }`)
	},
	"trunks and unindexed rules": func(n int) string {
		return manyTrunks(n, "access Y") + numbered(n, `rule r%d at analysed_info { when call.called endsWith "3%05[1]d" then release cause 21 }`)
	},
	"a file for each rule": func(n int) string {
		return numbered(n, "\f"+`rule r%d at analysed_info { when call.called endsWith "3%05[1]d" then release cause 21 }`)
	},
	"allowed warnings": func(n int) string {
		return numbered(n, `rule r%d at analysed_info { when call.oli == 1 then release cause 21 } # allow: shadowed-rule, captures-emergency`)
	},
	"triggers": func(n int) string {
		return "service s {\nkey 1\ncontinue\n}\n" + numbered(n, "trigger t%d at origination_attempt_authorized {\nnumbers 21255%05[1]d\nservice s }")
	},
	"route chains": func(n int) string {
		return manyRows("OFRT", "rte rtelist", n, "%d [OUT, OFR2 %[1]d]") + manyRows("OFR2", "rte rtelist", n, "%d [IN, RTEREF 0]")
	},
	"decisions": func(n int) string {
		return "schema D {\nmatch a int\nmatch b int\nv int }\n" + manyRows("D", "a b v", n, "%d %[1]d 1")
	},
	"schemas": func(n int) string { return numbered(n, "schema S%d { key k int }\ntable S%[1]d { k\n1 }") },
	"lines": func(n int) string {
		return "trunk L { signalling lines  cics 1..9 }\n" + manyRows("MBG", "group id", n, "G%d 1%[1]d") + manyRows("LINE", "dn group", n, "21255%05d G%[1]d")
	},
	"wrong names": func(n int) string {
		return manyTrunks(n, "") + numbered(n, "rule r%d at analysed_info { then route TX%[1]d }")
	},
}

func filesOf(text string) map[string]string {
	files := map[string]string{"office.cord": growingOffice}
	for i, part := range strings.Split(text, "\f") {
		files[fmt.Sprintf("p%d.cord", i)] = part
	}
	return files
}

// checkAndDiff compiles a policy, lints it, and compares it with one that has a row more.
func checkAndDiff(files map[string]string) error {
	p, err := rules.CompileFiles(dsl.FilesOf(files))
	if err != nil {
		return err
	}
	_ = Lint(p) // only its cost matters
	changed := maps.Clone(files)
	changed["more.cord"] = "table HNPACODE { fromdigs rte\n777 0 }"
	next, err := rules.CompileFiles(dsl.FilesOf(changed))
	if err == nil {
		Compare(p, next, nil)
	}
	return err
}

// cost is what some work took.
type cost struct {
	cpu       time.Duration
	allocated uint64
}

func costOf(tb testing.TB, shape string, n int) cost {
	tb.Helper()
	files := filesOf(shapes[shape](n))
	before := costSoFar()
	if err := checkAndDiff(files); (err != nil) != (shape == "wrong names") {
		tb.Fatalf("%s: the errors are %.500v", shape, err)
	}
	after := costSoFar()
	return cost{after.cpu - before.cpu, after.allocated - before.allocated}
}

func costSoFar() cost {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for a wrong argument
	return cost{time.Duration(usage.Utime.Nano() + usage.Stime.Nano()), memory.TotalAlloc}
}

// BenchmarkGrowth reports what twice and four times the input cost, as ratios. Linear growth gives 2 and 4.
func BenchmarkGrowth(b *testing.B) {
	const n = 2000
	for _, shape := range sortedKeys(shapes) {
		b.Run(shape, func(b *testing.B) {
			var once, twice, fourfold cost
			for b.Loop() {
				once = costOf(b, shape, n)
				twice = costOf(b, shape, 2*n)
				fourfold = costOf(b, shape, 4*n)
			}
			b.ReportMetric(fourfold.cpu.Seconds(), "cpu-s/8000")
			b.ReportMetric(twice.cpu.Seconds()/once.cpu.Seconds(), "cpu-2N/N")
			b.ReportMetric(fourfold.cpu.Seconds()/once.cpu.Seconds(), "cpu-4N/N")
			b.ReportMetric(float64(fourfold.allocated)/float64(once.allocated), "bytes-4N/N")
		})
	}
}

// A step from 2N to 4N adds twice what the step from N to 2N does if growth is linear, and four times if it
// is quadratic. Differences leave out what every policy costs.
func TestAllocationGrowsInStepWithThePolicy(t *testing.T) {
	const n = 150
	for _, shape := range []string{"trunks", "unindexed rules", "triggers", "lines"} {
		once, twice, fourfold := costOf(t, shape, n), costOf(t, shape, 2*n), costOf(t, shape, 4*n)
		if ratio := float64(fourfold.allocated-twice.allocated) / float64(twice.allocated-once.allocated); ratio > 2.7 {
			t.Errorf("%s: the second doubling adds %.1f times what the first does", shape, ratio)
		}
	}
}

func TestLinesOfOneKindCostTwoCalls(t *testing.T) {
	files := filesOf("trunk L { signalling lines  cics 1..9 }\n" + manyRows("LINE", "dn", 9999, "212555%04d"))
	p, err := rules.CompileFiles(dsl.FilesOf(files))
	if err != nil {
		t.Fatal(err)
	}
	_ = p.LintWith(func(findings *rules.EmergencyCheck) {
		check := newEmergencyCheck(p, findings)
		check.run()
		if want := 2 + len(p.Trunks); check.calls != want {
			t.Errorf("%d calls were placed, want %d", check.calls, want)
		}
	})
}

func TestTheLimitsOfCheckAndDiffAreReported(t *testing.T) {
	before, err := rules.CompileFiles(dsl.FilesOf(filesOf("")))
	if err != nil {
		t.Fatal(err)
	}
	warnings := before.LintWith(func(findings *rules.EmergencyCheck) {
		check := newEmergencyCheck(before, findings)
		check.calls = mostEmergencyCalls - 1
		check.run()
	})
	if len(warnings) != 1 || warnings[0].Code != "incomplete-check" {
		t.Errorf("check says %v", warnings)
	}
	after, err := before.Vary("table HNPACODE { fromdigs rte\n777 0 }")
	if err != nil {
		t.Fatal(err)
	}
	d := newDiffer(before, after)
	d.steps = baseSteps
	d.derive(rules.Differences(before, after))
	if len(d.Unseen) != 1 || !strings.Contains(d.Unseen[0], "limit of 6000000 steps") {
		t.Errorf("diff says %q", d.Unseen)
	}
}
