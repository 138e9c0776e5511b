package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/cmd/cordboard/internal/lnpver"
	"github.com/cordboard/cordboard/runtime/admin"
)

func lnpverCommand() *cobra.Command {
	cmd := withJSON(&cobra.Command{
		Use:   "lnpver [NUMBER]",
		Short: "Send test portability queries through a running node",
		Long:  "With a number, lnpver sends one query. Without, it reads LNPVER's commands; HELP lists them.",
		Args:  cobra.MaximumNArgs(1),
	})
	data := dataFlag(cmd)
	cmd.RunE = work(func(cmd *cobra.Command, args []string) error {
		client, err := admin.Find(*data)
		if err != nil {
			return err
		}
		tool := lnpver.New(client)
		if len(args) == 0 {
			if !tool.Converse(cmd.InOrStdin(), cmd.OutOrStdout()) {
				return errReported
			}
			return nil
		}
		answer, err := tool.Ask(args[0])
		if err != nil {
			return err
		}
		if err := show(cmd, answer, func(w io.Writer) { tool.Print(w, &answer) }); err != nil || lnpver.Succeeded(&answer) {
			return err
		}
		return errReported
	})
	return cmd
}
