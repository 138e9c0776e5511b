package main

import (
	"bufio"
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
			options.Schemas, err = rules.Load(*schemas)
			if err != nil {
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
		if err := show(cmd, imported, func(w io.Writer) { fmt.Fprint(w, imported.Text) }); err != nil {
			return err
		}
		return reportImport(cmd.ErrOrStderr(), args[0], imported)
	})
	return cmd
}

// reportImport prints the notes and the count of lines. It fails if the policy may route a call otherwise
// than the listing does.
func reportImport(stderr io.Writer, file string, imported rules.Imported) error {
	w := bufio.NewWriter(stderr)
	for _, note := range imported.Notes {
		lines := strconv.Itoa(note.Line)
		if note.LastLine > note.Line {
			lines += "-" + strconv.Itoa(note.LastLine)
		}
		kind := "note"
		if note.Unreadable {
			kind = "not carried over"
		}
		fmt.Fprintln(w, dsl.Printable(fmt.Sprintf("%s:%s: %s: %s", file, lines, kind, note.Message)))
	}
	count := imported.Lines
	fmt.Fprintf(w, "%s: %s\n", dsl.Printable(file), count)
	holdsNothing := count.Layout == count.Total
	if holdsNothing {
		fmt.Fprintf(w, "cordboard: %s holds no tuples\n", dsl.Printable(file))
	}
	if err := w.Flush(); err != nil {
		return err
	}
	if holdsNothing || count.Incomplete+count.Refused > 0 {
		return errReported
	}
	return nil
}
