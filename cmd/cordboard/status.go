package main

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/runtime/admin"
)

// nodeCommand makes a command that asks a running node one thing, and prints the answer.
func nodeCommand[T any](cmd *cobra.Command, ask func(*admin.Client, []string) (T, error), text func(io.Writer, T)) *cobra.Command {
	dataFlag(withJSON(cmd))
	if cmd.Args == nil {
		cmd.Args = cobra.NoArgs
	}
	cmd.RunE = askNode(ask, text)
	return cmd
}

func askNode[T any](ask func(*admin.Client, []string) (T, error), text func(io.Writer, T)) func(*cobra.Command, []string) error {
	return work(func(cmd *cobra.Command, args []string) error {
		client, err := admin.Find(cmd.Flag("data").Value.String())
		if err != nil {
			return err
		}
		answer, err := ask(client, args)
		if err != nil {
			return err
		}
		return show(cmd, answer, func(w io.Writer) { text(w, answer) })
	})
}

func statusCommand() *cobra.Command {
	return nodeCommand(&cobra.Command{Use: "status", Short: "Show a running node's policy, calls, links and trunk groups"},
		func(c *admin.Client, _ []string) (admin.Status, error) { return c.Status() }, printStatus)
}

func printStatus(w io.Writer, s admin.Status) {
	fmt.Fprintf(w, "office\t%s (%s), up %s\n", s.Office, s.PointCode, time.Since(s.Started).Round(time.Second))
	fmt.Fprintf(w, "policy\tgeneration %d, hash %s\n", s.Generation, shortHash(s.Hash))
	if s.PolicyTrouble != "" {
		fmt.Fprintf(w, "WARNING\t%s\n", s.PolicyTrouble)
	}
	if s.Refusing != "" {
		fmt.Fprintf(w, "WARNING\tnew calls are refused: %s\n", s.Refusing)
	}
	fmt.Fprintf(w, "listening\t%s\n", strings.Join(s.Listening, " "))
	fmt.Fprintf(w, "calls\t%d in progress; %d attempts, %d answered, %d shed, %d billed\n", s.Calls, s.Attempts, s.Answered, s.Shed, s.Billed)
	fmt.Fprintln(w, "\nLINK\tSTATE\tPEERS")
	for _, l := range s.Links {
		fmt.Fprintf(w, "%s\t%s\t%s%s\n", l.Name, l.State, strings.Join(l.Peers, " "), l.Trouble)
	}
	fmt.Fprintln(w, "\nTRUNK\tPOINT CODE\tREACH\tCIRCUITS\tBUSY\tBLOCKED")
	for _, g := range s.Trunks {
		fmt.Fprintf(w, "%s\t%s\t%s\t%d\t%d\t%d\n", g.Name, g.PointCode, g.Reach, g.Circuits, g.Busy, g.Blocked)
	}
}
