package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/runtime/admin"
)

func rollbackCommand() *cobra.Command {
	var number uint64
	return nodeCommand(&cobra.Command{
		Use:   "rollback [GENERATION]",
		Short: "Return a running node to its previous policy, or to a chosen one",
		Args: cobra.MatchAll(cobra.MaximumNArgs(1), func(_ *cobra.Command, args []string) (err error) {
			if len(args) == 1 {
				if number, err = strconv.ParseUint(args[0], 10, 53); err != nil || number == 0 {
					return usagef("%q is not a generation's number; 'cordboard generations' lists them", args[0])
				}
			}
			return nil
		}),
	}, func(c *admin.Client, _ []string) (admin.Activation, error) { return c.Rollback(number) }, printActivation)
}
