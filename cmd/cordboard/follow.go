package main

import (
	"errors"
	"fmt"
	"io"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/runtime/admin"
)

func followCommand() *cobra.Command {
	cmd := withNode(&cobra.Command{
		Use:   "follow [--number DIGITS] [--trunk NAME]",
		Short: "Trace live calls: each message, and each row and rule",
		Long:  "Trace live calls: each message, and each row and rule. It ends after --limit calls, or with Ctrl-C, and then writes its files.",
	})
	var wanted admin.TraceRequest
	filterFlags(cmd, &wanted.Number, &wanted.Trunk)
	cmd.Flags().IntVar(&wanted.Limit, "limit", 100, "how many calls to follow")
	save := saveFlags(cmd)
	cmd.RunE = work(func(cmd *cobra.Command, _ []string) error {
		ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
		defer stop()
		client, err := findNode(cmd)
		if err != nil {
			return err
		}
		trace, err := client.StartTrace(wanted)
		if err != nil {
			return err
		}
		fmt.Fprintf(cmd.ErrOrStderr(), "trace %d is waiting for %s; Ctrl-C ends it\n", trace.ID, count(trace.Limit, "call"))
		err = client.FollowTrace(ctx, trace.ID, func(s admin.Step) {
			_ = show(cmd, s, func(w io.Writer) { // a closed pipe ends the trace by its signal
				fmt.Fprintf(w, "%s  call %d  %s\n", s.Time.Local().Format("15:04:05.000"), s.Call, describeStep(s))
			})
		})
		stop()
		if unsaved := save(func(w io.Writer, as admin.Form) error { return client.SaveTrace(w, trace.ID, as) }); unsaved != nil {
			return errors.Join(err, fmt.Errorf("%w; trace %d is kept", unsaved, trace.ID))
		}
		return errors.Join(err, client.DeleteTrace(trace.ID))
	})
	return cmd
}

func tracesCommand() *cobra.Command {
	var id uint64
	list := nodeCommand(&cobra.Command{Use: "traces", Short: "List, save or delete a running node's live traces"},
		func(c *admin.Client, _ []string) ([]admin.Trace, error) { return c.Traces() },
		func(w io.Writer, all []admin.Trace) {
			fmt.Fprintln(w, "TRACE\tNUMBER\tTRUNK\tCALLS\tBY")
			for _, t := range all {
				fmt.Fprintf(w, "%d\t%s\t%s\t%d of %d\t%s\n", t.ID, orDash(t.Number), orDash(t.Trunk), t.Matched, t.Limit, t.By)
			}
		})
	one := &cobra.Command{Use: "show TRACE", Short: "List a trace's calls, and save them", Args: numbered("trace", 1, &id)}
	save := saveFlags(one)
	list.AddCommand(
		nodeCommand(one, func(c *admin.Client, _ []string) (admin.TraceDetail, error) {
			detail, err := c.Trace(id)
			if err == nil {
				err = save(func(w io.Writer, as admin.Form) error { return c.SaveTrace(w, id, as) })
			}
			return detail, err
		}, func(w io.Writer, d admin.TraceDetail) { printCalls(w, d.Calls) }),
		nodeCommand(&cobra.Command{Use: "delete TRACE", Short: "Stop a trace, and forget its calls", Args: numbered("trace", 1, &id)},
			func(c *admin.Client, _ []string) (struct{}, error) { return struct{}{}, c.DeleteTrace(id) },
			func(w io.Writer, _ struct{}) { fmt.Fprintf(w, "trace %d is deleted\n", id) }),
	)
	return list
}
