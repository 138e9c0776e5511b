package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/examples"
	"github.com/cordboard/cordboard/rules"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FOLDER]",
		Short: "Write a small working policy, with a test",
		Args:  cobra.MaximumNArgs(1),
		RunE: work(func(cmd *cobra.Command, args []string) error {
			folder := append(args, ".")[0]
			entries, _ := os.ReadDir(folder) // it need not exist
			if slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return rules.IsCordFile(entry.Name()) }) {
				return fmt.Errorf("%s already holds a policy", folder)
			}
			if err := os.CopyFS(folder, examples.Starter()); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Wrote a policy in %s. Try:\n  cordboard test %[1]s\n  cordboard run %[1]s --demo\n", folder)
			return nil
		}),
	}
}
