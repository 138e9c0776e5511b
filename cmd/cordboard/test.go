package main

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/runtime/offline"
)

func testCommand() *cobra.Command {
	cmd := withJSON(&cobra.Command{
		Use:   "test POLICY",
		Short: "Run a policy's tests on the node's engine, with a virtual clock",
		Args:  cobra.ExactArgs(1),
	})
	only := cmd.Flags().String("run", "", "run only the tests whose titles match this `pattern`")
	pcap := cmd.Flags().String("pcap", "", "write the tests' messages to this `file`, for Wireshark")
	cmd.RunE = work(func(cmd *cobra.Command, args []string) error {
		pattern, err := regexp.Compile(*only)
		if err != nil {
			return usagef("--run: %v", err)
		}
		suite, err := offline.Load(args[0])
		if err != nil {
			return err
		}
		results := suite.Run(offline.Options{Run: pattern})
		if len(results) == 0 {
			return errors.New("there is no test to run")
		}
		if *pcap != "" {
			if err := writeWhole(*pcap, 0o644, func(w io.Writer) error { return offline.WritePcap(w, results) }); err != nil {
				return err
			}
		}
		failed := 0
		for _, r := range results {
			if !r.Passed {
				failed++
			}
		}
		err = show(cmd, results, func(w io.Writer) {
			for _, r := range results {
				if r.Passed {
					fmt.Fprintf(w, "ok    %s\n", dsl.Printable(r.Title))
				} else {
					fmt.Fprintf(w, "FAIL  %s\n%s\n", dsl.Printable(r.Title), indent(r.Failure.Error()+"\n\n"+r.Ladder.String()))
				}
			}
			fmt.Fprintf(w, "%d passed, %d failed\n", len(results)-failed, failed)
		})
		if err == nil && failed > 0 {
			err = errReported
		}
		return err
	})
	return cmd
}

func indent(text string) string {
	var indented strings.Builder
	for line := range strings.Lines(text) {
		if line != "\n" {
			indented.WriteString("      ")
		}
		indented.WriteString(line)
	}
	return indented.String()
}
