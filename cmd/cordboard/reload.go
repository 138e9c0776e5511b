package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/runtime/admin"
)

func reloadCommand() *cobra.Command {
	return nodeCommand(&cobra.Command{Use: "reload", Short: "Have a running node read its policy folder again"},
		func(c *admin.Client, _ []string) (admin.Activation, error) { return c.Reload() }, printActivation)
}

func printActivation(w io.Writer, a admin.Activation) {
	state := "is now active"
	if !a.Changed {
		state = "was active already"
	}
	fmt.Fprintf(w, "generation %d %s, hash %s\n", a.Number, state, a.Hash)
}
