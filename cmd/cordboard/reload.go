package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/offline"
)

func reloadCommand() *cobra.Command {
	return activatingCommand(&cobra.Command{Use: "reload", Short: "Have a running node read its policy folder again"},
		func([]string) (ownFolder admin.Source, _ error) { return ownFolder, nil },
		func(c *admin.Client, _ admin.Source) (admin.Activation, error) { return c.Reload() })
}

func pushCommand() *cobra.Command {
	return activatingCommand(&cobra.Command{Use: "push POLICY", Short: "Send a running node a policy, in place of its folder's", Args: cobra.ExactArgs(1)},
		func(args []string) (admin.Source, error) {
			source := admin.Source{Files: map[string]string{}}
			policy, err := rules.Load(args[0])
			if err != nil {
				return source, err
			}
			for name, file := range policy.Source() {
				source.Files[name] = file.Text
			}
			return source, nil
		}, (*admin.Client).Push)
}

// activatingCommand makes a command that changes the policy, or with --dry-run says what would change.
func activatingCommand(cmd *cobra.Command, read func([]string) (admin.Source, error), activate func(*admin.Client, admin.Source) (admin.Activation, error)) *cobra.Command {
	dryRun := withNode(cmd).Flags().Bool("dry-run", false, "only show which calls would change")
	cmd.RunE = work(func(cmd *cobra.Command, args []string) error {
		source, err := read(args)
		switch {
		case err != nil:
			return err
		case *dryRun:
			return tell(cmd, func(c *admin.Client) (offline.Diff, error) { return c.DryRun(source) }, printDiff)
		}
		return tell(cmd, func(c *admin.Client) (admin.Activation, error) { return activate(c, source) }, printActivation)
	})
	return cmd
}

func printActivation(w io.Writer, a admin.Activation) {
	state := "is now active"
	if !a.Changed {
		state = "was active already"
	}
	fmt.Fprintf(w, "generation %d %s, hash %s\n", a.Number, state, a.Hash)
}
