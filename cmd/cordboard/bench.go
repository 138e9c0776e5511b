package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/cordboard/cordboard/runtime/bench"
)

type benchReport struct {
	Calls     *bench.CallCost   `json:"calls,omitempty"`
	Yardstick *yardstick        `json:"yardstick,omitempty"`
	Decisions *bench.Scaling    `json:"decisions,omitempty"`
	Overload  *bench.Overload   `json:"overload,omitempty"`
	Soak      *bench.Soak       `json:"soak,omitempty"`
	Queries   *bench.QueryCost  `json:"queries,omitempty"`
	Numbers   *bench.NumberCost `json:"numbers,omitempty"`
}

type yardstick struct {
	CPUMicros float64 `json:"cpu_us_per_dip"`
}

func benchCommand() *cobra.Command {
	cmd := withJSON(&cobra.Command{
		Use:       "bench [calls] [queries] [numbers] [decisions] [overload] [soak]",
		Short:     "Measure this machine: CPU for a call or a query, the cost of many numbers or rules, overload and growth",
		ValidArgs: []string{"calls", "queries", "numbers", "decisions", "overload", "soak"},
		Args:      cobra.OnlyValidArgs,
	})
	calls := cmd.Flags().Uint("calls", 200_000, "how many calls or queries to measure")
	numbers := cmd.Flags().Uint("numbers", 10_000_000, "how many ported numbers to load, up to 200 million")
	inFlight := cmd.Flags().Uint("in-flight", 256, "how many calls to keep in progress, from 1 to 1000")
	soak := cmd.Flags().Duration("duration", 10*time.Minute, "how long the soak lasts")
	scratch := cmd.Flags().String("scratch", "", "a `folder` on the disk to measure (default the temporary one)")
	peer := cmd.Flags().String("yardstick", "", "a `program` that measures a peer, and prints JSON with cpu_us_per_dip")
	cmd.RunE = work(func(cmd *cobra.Command, parts []string) (err error) {
		if *calls == 0 || *inFlight == 0 || *inFlight > 1000 || *numbers == 0 || *numbers > bench.MostNumbers {
			return usagef("--calls must be at least 1, --in-flight from 1 to 1000, and --numbers from 1 to 200 million")
		}
		if len(parts) == 0 {
			parts = []string{"calls", "decisions"}
		}
		ctx, cancel := signal.NotifyContext(cmd.Context(), syscall.SIGINT, syscall.SIGTERM)
		defer cancel()
		rig, report := bench.Rig{Scratch: *scratch}, benchReport{}
		rig.Binary, err = os.Executable()
		if err == nil && slices.Contains(parts, "calls") {
			bar := newProgressBar(int64(*calls), "calls")
			report.Calls, err = measured(rig.Calls(ctx, int(*calls), int(*inFlight), func(done int) { _ = bar.Set(done) }))
			_ = bar.Finish()
		}
		if err == nil && slices.Contains(parts, "queries") {
			report.Queries, err = measured(rig.Queries(ctx, int(*calls), int(*inFlight)))
		}
		if err == nil && slices.Contains(parts, "numbers") {
			bar := newProgressBar(int64(*numbers), "numbers")
			report.Numbers, err = measured(rig.Numbers(ctx, int(*numbers), func(done int) { _ = bar.Set(done) }))
			_ = bar.Finish()
		}
		if err == nil && *peer != "" {
			report.Yardstick, err = measured(runYardstick(exec.CommandContext(ctx, *peer)))
		}
		if err == nil && slices.Contains(parts, "decisions") {
			report.Decisions, err = measured(bench.Decisions())
		}
		if err == nil && slices.Contains(parts, "overload") {
			report.Overload, err = measured(rig.Overload(ctx, 3*time.Second, func(s bench.LoadStep) {
				fmt.Fprintf(cmd.ErrOrStderr(), "offered %.0f calls/s: completed %.0f\n", s.Offered, s.Completed)
			}))
		}
		if err == nil && slices.Contains(parts, "soak") {
			report.Soak, err = measured(rig.Soak(ctx, *soak))
		}
		if err != nil {
			return err
		}
		return show(cmd, report, report.print)
	})
	return cmd
}

func measured[T any](result T, err error) (*T, error) { return &result, err }

// newProgressBar draws only on a terminal.
func newProgressBar(total int64, what string) *progressbar.ProgressBar {
	return progressbar.NewOptions64(total, progressbar.OptionSetDescription(what), progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetVisibility(term.IsTerminal(int(os.Stderr.Fd()))), progressbar.OptionClearOnFinish(),
		progressbar.OptionThrottle(100*time.Millisecond))
}

func runYardstick(program *exec.Cmd) (y yardstick, err error) {
	output, err := program.Output()
	if err != nil {
		return y, fmt.Errorf("the yardstick failed: %w", err)
	}
	if json.Unmarshal(output, &y) != nil || y.CPUMicros <= 0 {
		return y, fmt.Errorf("the yardstick printed no cpu_us_per_dip: %.80q", output)
	}
	return y, nil
}

func (r *benchReport) print(w io.Writer) {
	if c := r.Calls; c != nil {
		fmt.Fprintf(w, "ported call\t%.1f µs of CPU, at %.0f calls/s with %d in flight\n", c.CPUMicros, c.CallsPerSecond, c.InFlight)
		if y := r.Yardstick; y != nil {
			fmt.Fprintf(w, "yardstick\t%.1f µs a dip; a call costs %.2f of that\n", y.CPUMicros, c.CPUMicros/y.CPUMicros)
		}
	}
	if q := r.Queries; q != nil {
		fmt.Fprintf(w, "AIN query\t%.1f µs of CPU, at %.0f queries/s\n", q.CPUMicros, q.PerSecond)
		if y := r.Yardstick; y != nil {
			fmt.Fprintf(w, "yardstick\t%.1f µs a dip; a query costs %.2f of that\n", y.CPUMicros, q.CPUMicros/y.CPUMicros)
		}
	}
	if n := r.Numbers; n != nil {
		fmt.Fprintf(w, "ported numbers\t%d in %.1f s, beside %d calls; %.1f bytes each, and %d MiB more at the peak\n",
			n.Numbers, n.Seconds, n.Calls, n.BytesEach, n.PeakMiB)
	}
	if d := r.Decisions; d != nil {
		fmt.Fprintf(w, "decision\t%.0f ns with 10 rules and 1,000 rows, %.0f ns with 10,000 and a million: %.2f times\n", d.SmallNanos, d.LargeNanos, d.Ratio)
	}
	if s := r.Soak; s != nil {
		fmt.Fprintf(w, "soak\t%d calls; peak of each quarter: memory %v MiB, disk %v MiB\n", s.Calls, s.MemoryMiB, s.DiskMiB)
	}
	if o := r.Overload; o != nil {
		fmt.Fprintf(w, "overload\tpeak %.0f calls/s; offered %.0f, completed %.0f and shed %.0f: %.2f of the peak\n",
			o.Peak.Completed, o.Doubled.Offered, o.Doubled.Completed, o.Doubled.Shed, o.Ratio)
	}
}
