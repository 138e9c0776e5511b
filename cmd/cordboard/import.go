package main

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
)

func importCommand() *cobra.Command {
	cmd := withJSON(&cobra.Command{Use: "import FILE", Short: "Print DMS-100 table listings or editor scripts as a policy", Args: cobra.ExactArgs(1)})
	var options rules.ImportOptions
	cmd.Flags().StringVar(&options.Table, "table", "", "the `table` that the file holds, if it does not say")
	schemas := cmd.Flags().String("policy", "", "also read the tables that this policy `folder` declares")
	cmd.RunE = work(func(cmd *cobra.Command, args []string) (err error) {
		if *schemas != "" {
			if options.Schemas, err = rules.Load(*schemas); err != nil {
				return err
			}
		}
		input, err := openInput(cmd, args[0])
		if err != nil {
			return err
		}
		defer input.Close()
		listing, err := dsl.ReadFile(args[0], input)
		if err != nil {
			return fmt.Errorf("cannot read %s: %w", args[0], err)
		}
		imported, err := rules.Import(listing, options)
		if err != nil {
			return err
		}
		err = show(cmd, imported, func(w io.Writer) { fmt.Fprint(w, imported.Text) })
		for _, note := range imported.Notes {
			lines, kind := strconv.Itoa(note.Line), ""
			if note.LastLine > note.Line {
				lines += "-" + strconv.Itoa(note.LastLine)
			}
			if note.Unreadable {
				kind, err = "cannot read: ", errReported
			}
			fmt.Fprintln(cmd.ErrOrStderr(), dsl.Printable(fmt.Sprintf("%s:%s: %s%s", args[0], lines, kind, note.Message)))
		}
		if imported.Text == "" && len(imported.Notes) == 0 {
			return fmt.Errorf("%s holds no tuples", args[0])
		}
		return err
	})
	return cmd
}
