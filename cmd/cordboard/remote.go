package main

import (
	"io"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/runtime/admin"
)

// tokenVariable holds the token for --node. A flag would show it to every user of the machine.
const tokenVariable = "CORDBOARD_TOKEN"

// withNode gives a command the flags that find a running node.
func withNode(cmd *cobra.Command) *cobra.Command {
	dataFlag(withJSON(cmd))
	cmd.Flags().String("node", "", "the node's `URL`, in place of its data folder; "+tokenVariable+" then holds a token")
	cmd.MarkFlagsMutuallyExclusive("data", "node")
	if cmd.Args == nil {
		cmd.Args = cobra.NoArgs
	}
	return cmd
}

func findNode(cmd *cobra.Command) (*admin.Client, error) {
	origin := cmd.Flag("node").Value.String()
	if origin == "" {
		return admin.Find(cmd.Flag("data").Value.String())
	}
	if os.Getenv(tokenVariable) == "" {
		return nil, usagef("--node needs a token in %s", tokenVariable)
	}
	return admin.Connect(origin, os.Getenv(tokenVariable))
}

// nodeCommand makes a command that asks a running node one thing, and prints the answer.
func nodeCommand[T any](cmd *cobra.Command, ask func(*admin.Client, []string) (T, error), text func(io.Writer, T)) *cobra.Command {
	withNode(cmd).RunE = work(func(cmd *cobra.Command, args []string) error {
		return tell(cmd, func(c *admin.Client) (T, error) { return ask(c, args) }, text)
	})
	return cmd
}

// tell asks the node that a command's flags name, and prints the answer.
func tell[T any](cmd *cobra.Command, ask func(*admin.Client) (T, error), text func(io.Writer, T)) error {
	client, err := findNode(cmd)
	if err != nil {
		return err
	}
	answer, err := ask(client)
	if err != nil {
		return err
	}
	return show(cmd, answer, func(w io.Writer) { text(w, answer) })
}

// numbered checks that a command's arguments are numbers, and reads them in turn.
func numbered(what string, least int, into ...*uint64) cobra.PositionalArgs {
	return cobra.MatchAll(cobra.RangeArgs(least, len(into)), func(_ *cobra.Command, args []string) (err error) {
		for i, arg := range args {
			*into[i], err = strconv.ParseUint(arg, 10, 53)
			if err != nil || *into[i] == 0 {
				return usagef("%q is not a %s's number; 'cordboard %[2]ss' lists them", arg, what)
			}
		}
		return nil
	})
}
