package main

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/runtime/admin"
)

func generationsCommand() *cobra.Command {
	cmd := nodeCommand(&cobra.Command{Use: "generations", Short: "List the policies that a running node can return to"},
		func(c *admin.Client, _ []string) ([]admin.Generation, error) { return c.Generations() },
		func(w io.Writer, all []admin.Generation) {
			fmt.Fprintln(w, "GENERATION\tHASH\tLOADED\tFROM")
			for _, g := range all {
				mark := ""
				if g.Active {
					mark = " (active)"
				}
				fmt.Fprintf(w, "%d%s\t%s\t%s\t%s\n", g.Number, mark, shortHash(g.Hash), g.Time.Format(time.RFC3339), dsl.Printable(g.Origin))
			}
		})
	var from, to uint64
	cmd.AddCommand(nodeCommand(&cobra.Command{
		Use:   "diff FROM [TO]",
		Short: "Show what differs between two generations, or between one and the active one",
		Args:  numbered("generation", 1, &from, &to),
	}, func(c *admin.Client, _ []string) (admin.Comparison, error) { return c.Compare(from, to) }, printComparison))
	return cmd
}

func printComparison(w io.Writer, c admin.Comparison) {
	for _, f := range c.Files {
		fmt.Fprintf(w, "--- %d/%s\n+++ %d/%[2]s\n", c.From, dsl.Printable(f.File), c.To)
		for line := range strings.Lines(f.Diff) {
			fmt.Fprintln(w, dsl.Printable(strings.TrimSuffix(line, "\n")))
		}
		if f.Cut {
			fmt.Fprintln(w, "(and more)")
		}
		fmt.Fprintln(w)
	}
	printDiff(w, c.Calls)
}
