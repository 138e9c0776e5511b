package main

import (
	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/runtime/admin"
)

func rollbackCommand() *cobra.Command {
	var number uint64
	return nodeCommand(&cobra.Command{
		Use:   "rollback [GENERATION]",
		Short: "Return a running node to its previous policy, or to a chosen one",
		Args:  numbered("generation", 0, &number),
	}, func(c *admin.Client, _ []string) (admin.Activation, error) { return c.Rollback(number) }, printActivation)
}
