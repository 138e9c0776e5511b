package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/offline"
)

func checkCommand() *cobra.Command {
	return withJSON(&cobra.Command{
		Use:   "check POLICY",
		Short: "Compile a policy and its tests, and report every error",
		Args:  cobra.ExactArgs(1),
		RunE: work(func(cmd *cobra.Command, args []string) error {
			suite, err := offline.Load(args[0])
			if err != nil {
				return err
			}
			report := struct {
				Hash string `json:"hash"`
				rules.Summary
				Tests int `json:"tests"`
			}{suite.Policy.Hash, suite.Policy.Summary(), suite.Len()}
			return show(cmd, report, func(w io.Writer) {
				fmt.Fprintf(w, "ok: %s, %s, %s, %s, %s; hash %s\n", count(report.Trunks, "trunk group"), count(report.Rows, "row"),
					count(report.Rules, "rule"), count(report.Triggers, "trigger"), count(report.Tests, "test"), shortHash(report.Hash))
			})
		}),
	})
}
