package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/runtime/admin"
)

const defaultData = "cordboard-data"

func dataFlag(cmd *cobra.Command) *string {
	data := cmd.Flags().String("data", defaultData, "the node's data `folder`")
	_ = cmd.MarkFlagDirname("data") // the flag exists
	return data
}

func withJSON(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().Bool("json", false, "print JSON")
	return cmd
}

func wantsJSON(cmd *cobra.Command) bool {
	wanted, _ := cmd.Flags().GetBool("json") // false if the command has no such flag
	return wanted
}

// show prints a result as JSON if that was asked for, and else through text, which may use tabs to
// make columns.
func show[T any](cmd *cobra.Command, result T, text func(w io.Writer)) error {
	if wantsJSON(cmd) {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(result)
	}
	columns := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	text(columns)
	return columns.Flush()
}

func reportFault(cmd *cobra.Command, err error) {
	if errors.Is(err, errReported) {
		return
	}
	problem := &admin.Problem{Message: err.Error()}
	if faults, ok := errors.AsType[dsl.Diagnostics](err); ok {
		problem = &admin.Problem{Message: count(len(faults), "error"), Diagnostics: faults}
	}
	errors.As(err, &problem)
	if len(problem.Diagnostics) > 0 {
		fmt.Fprintln(cmd.ErrOrStderr(), problem.Diagnostics.Error())
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "cordboard:", dsl.Printable(problem.Message))
	if wantsJSON(cmd) {
		_ = show(cmd, problem, nil) // the fault has been told already
	}
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func shortHash(hash string) string { return hash[:min(len(hash), 12)] }
