package main

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/offline"
)

type checkReport struct {
	Hash string `json:"hash"`
	rules.Summary
	Tests    int             `json:"tests"`
	Warnings dsl.Diagnostics `json:"diagnostics"`
}

func checkCommand() *cobra.Command {
	cmd := withJSON(&cobra.Command{
		Use:   "check POLICY",
		Short: "Compile a policy and its tests, and report errors and likely mistakes",
		Args:  cobra.ExactArgs(1),
	})
	strict := cmd.Flags().Bool("strict", false, "fail on a warning too")
	cmd.RunE = work(func(cmd *cobra.Command, args []string) error {
		suite, err := offline.Load(args[0])
		if err != nil {
			return err
		}
		report := checkReport{suite.Policy.Hash, suite.Policy.Summary(), suite.Len(), offline.Lint(suite.Policy)}
		for i := range report.Warnings {
			report.Warnings[i].File = filepath.Join(args[0], report.Warnings[i].File)
		}
		if len(report.Warnings) > 0 {
			fmt.Fprintln(cmd.ErrOrStderr(), report.Warnings.Error())
		}
		if err = show(cmd, report, report.print); err == nil && *strict && len(report.Warnings) > 0 {
			err = errReported
		}
		return err
	})
	return cmd
}

func (r *checkReport) print(w io.Writer) {
	verdict := "ok"
	if len(r.Warnings) > 0 {
		verdict = count(len(r.Warnings), "warning")
	}
	fmt.Fprintf(w, "%s: %s, %s, %s, %s, %s, %s; hash %s\n", verdict, count(r.Trunks, "trunk group"), count(r.Rows, "row"),
		count(r.Rules, "rule"), count(r.Triggers, "trigger"), count(r.Services, "service"), count(r.Tests, "test"), shortHash(r.Hash))
}
