package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/offline"
)

func reloadCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "reload", Short: "Have a running node read its policy folder again"}
	dryRun := cmd.Flags().Bool("dry-run", false, "only show which calls would change")
	cmd = nodeCommand(cmd, func(c *admin.Client, _ []string) (admin.Activation, error) { return c.Reload() }, printActivation)
	reload, preview := cmd.RunE, askNode(func(c *admin.Client, _ []string) (offline.Diff, error) { return c.DryRun() }, printDiff)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *dryRun {
			return preview(cmd, args)
		}
		return reload(cmd, args)
	}
	return cmd
}

func printActivation(w io.Writer, a admin.Activation) {
	state := "is now active"
	if !a.Changed {
		state = "was active already"
	}
	fmt.Fprintf(w, "generation %d %s, hash %s\n", a.Number, state, a.Hash)
}
