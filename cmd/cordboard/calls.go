package main

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
)

func callsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "calls", Short: "List, show or release a running node's calls"}
	var q admin.CallQuery
	filterFlags(cmd, &q.Number, &q.Trunk)
	cmd.Flags().BoolVar(&q.Ended, "ended", false, "list those that have lately ended")
	cmd.Flags().IntVar(&q.Limit, "limit", 100, "the most to list")
	cmd.AddCommand(showCallCommand(), releaseCommand())
	return nodeCommand(cmd, func(c *admin.Client, _ []string) ([]admin.Call, error) { return c.Calls(q) }, printCalls)
}

func filterFlags(cmd *cobra.Command, number, trunk *string) {
	cmd.Flags().StringVar(number, "number", "", "only calls with a number that begins with these `digits`")
	cmd.Flags().StringVar(trunk, "trunk", "", "only calls that come in or go out on this trunk `group`")
}

func showCallCommand() *cobra.Command {
	var id uint64
	cmd := &cobra.Command{Use: "show CALL", Short: "Show a call's messages, and the rows and rules that decided it", Args: numbered("call", 1, &id)}
	save := saveFlags(cmd)
	return nodeCommand(cmd, func(c *admin.Client, _ []string) (admin.CallDetail, error) {
		detail, err := c.Call(id)
		if err == nil {
			err = save(func(w io.Writer, as admin.Form) error { return c.SaveCall(w, id, as) })
		}
		return detail, err
	}, func(w io.Writer, d admin.CallDetail) {
		printCalls(w, []admin.Call{d.Call})
		fmt.Fprintln(w)
		for _, s := range d.Steps {
			fmt.Fprintf(w, "%8.3fs  %s\n", s.Time.Sub(d.Seized).Seconds(), describeStep(s))
		}
		if d.Partial {
			fmt.Fprintln(w, "The rest was not kept.")
		}
	})
}

// saveFlags adds a flag for each form that calls can be saved in, and returns what writes those files.
func saveFlags(cmd *cobra.Command) func(download func(io.Writer, admin.Form) error) error {
	cmd.Flags().String(string(admin.Pcap), "", "write the messages to this pcap `file`")
	cmd.Flags().String(string(admin.PolicyTest), "", "write a policy test that repeats each call to this `file`")
	return func(download func(io.Writer, admin.Form) error) (err error) {
		for _, as := range []admin.Form{admin.Pcap, admin.PolicyTest} {
			if path := cmd.Flag(string(as)).Value.String(); path != "" && err == nil {
				err = writeWhole(path, 0o600, func(w io.Writer) error { return download(w, as) })
			}
		}
		return err
	}
}

func releaseCommand() *cobra.Command {
	var id uint64
	cmd := &cobra.Command{Use: "release CALL", Short: "End a call. An answered one is billed up to now", Args: numbered("call", 1, &id)}
	cause := cmd.Flags().Int("cause", 16, "the `cause` that both ends are given")
	return nodeCommand(cmd, func(c *admin.Client, _ []string) (admin.Call, error) { return c.Release(id, *cause) },
		func(w io.Writer, c admin.Call) { printCalls(w, []admin.Call{c}) })
}

func printCalls(w io.Writer, calls []admin.Call) {
	circuit := func(trunk string, cic uint16) string {
		if trunk == "" {
			return "-"
		}
		return trunk + " " + orDash(cic)
	}
	fmt.Fprintln(w, "CALL\tBEGAN\tSTATE\tCALLING\tCALLED\tLRN\tIN\tOUT\tCAUSE")
	for _, c := range calls {
		fmt.Fprintf(w, "%d\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\n", c.ID, c.Seized.Local().Format(time.TimeOnly), c.State,
			orDash(c.Calling), orDash(c.Called), orDash(c.LRN), circuit(c.InTrunk, c.InCIC), circuit(c.OutTrunk, c.OutCIC), orDash(c.Cause))
	}
}

func describeStep(s admin.Step) string {
	if s.From != "" {
		return dsl.Printable(fmt.Sprintf("%s -> %s  %s  %s", s.From, s.To, s.Name, s.Detail))
	}
	if s.Outcome == rules.Failed || s.Outcome == rules.Missed {
		s.Detail = fmt.Sprintf("%s: %s", s.Outcome, s.Detail)
	}
	if s.Line != 0 {
		s.Detail += fmt.Sprintf("  (%s:%d)", s.File, s.Line)
	}
	return dsl.Printable(fmt.Sprintf("    %s  %s", s.Name, s.Detail))
}
