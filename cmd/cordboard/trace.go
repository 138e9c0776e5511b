package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/offline"
)

func traceCommand() *cobra.Command {
	cmd := withJSON(&cobra.Command{
		Use:   "trace POLICY --trunk NAME --called DIGITS",
		Short: "Show each row and rule that one call meets, and the message that would leave",
		Args:  cobra.ExactArgs(1),
	})
	var query offline.Query
	flags := cmd.Flags()
	flags.StringVar(&query.Trunk, "trunk", "", "the trunk `group` that the call arrives on")
	flags.StringSliceVar(&query.Down, "down", nil, "trunk `groups` whose exchanges are unreachable")
	clock := flags.String("clock", "", "the office's local `time`, such as 2026-07-04T09:30")
	for _, f := range offline.IAMFields() {
		set := func(value string) error {
			query.Fields = append(query.Fields, offline.Field{Name: f.Name, Value: value})
			return nil
		}
		if name := strings.ReplaceAll(f.Name, "_", "-"); strings.HasPrefix(f.Value, "whether") {
			flags.BoolFunc(name, f.Value, set)
		} else {
			flags.Func(name, f.Value, set)
		}
	}
	_ = cmd.MarkFlagRequired("trunk") // the flags exist
	_ = cmd.MarkFlagRequired("called")
	cmd.RunE = work(func(cmd *cobra.Command, args []string) error {
		policy, err := rules.Load(args[0])
		if err == nil && *clock != "" {
			query.At, err = offline.ParseClock(*clock, policy.Office.Zone)
		}
		if err != nil {
			return err
		}
		trace, err := offline.TraceCall(policy, query)
		if err != nil {
			return err
		}
		return show(cmd, trace, func(w io.Writer) { printTrace(w, "", trace) })
	})
	return cmd
}

func printTrace(w io.Writer, margin string, trace offline.Trace) {
	for _, s := range trace.Steps {
		place, detail := "", s.Detail
		if s.File != "" {
			place = fmt.Sprintf("%s:%d", s.File, s.Line)
		}
		if s.Outcome == rules.Failed || s.Outcome == rules.Missed && place != "" {
			detail = fmt.Sprintf("%s: %s", s.Outcome, detail)
		}
		fmt.Fprintf(w, "%s%s\t%s\t%s\n", margin, s.Subject, dsl.Printable(place), dsl.Printable(detail))
	}
	fmt.Fprintf(w, "%s=> %s\n", margin, trace.Outcome)
}
