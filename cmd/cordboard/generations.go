package main

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/runtime/admin"
)

func generationsCommand() *cobra.Command {
	return nodeCommand(&cobra.Command{Use: "generations", Short: "List the policies that a running node can return to"},
		func(c *admin.Client, _ []string) ([]admin.Generation, error) { return c.Generations() },
		func(w io.Writer, all []admin.Generation) {
			fmt.Fprintln(w, "GENERATION\tHASH\tLOADED\tFROM")
			for _, g := range all {
				mark := ""
				if g.Active {
					mark = " (active)"
				}
				fmt.Fprintf(w, "%d%s\t%s\t%s\t%s\n", g.Number, mark, shortHash(g.Hash), g.Time.Format(time.RFC3339), g.Origin)
			}
		})
}
