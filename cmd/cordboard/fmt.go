package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
)

func fmtCommand() *cobra.Command {
	cmd := withJSON(&cobra.Command{
		Use:   "fmt POLICY...",
		Short: "Rewrite a policy's files, or single files, in the canonical form",
		Args:  cobra.MinimumNArgs(1),
	})
	check := cmd.Flags().Bool("check", false, "change nothing; list the files that would change, and fail if there are any")
	cmd.RunE = work(func(cmd *cobra.Command, args []string) error {
		paths, err := cordFiles(args)
		if err != nil {
			return err
		}
		report := struct {
			Changed []string `json:"changed"`
		}{[]string{}}
		var faults dsl.Diagnostics
		for _, path := range paths {
			changed, err := formatFile(path, !*check)
			if syntax, ok := errors.AsType[dsl.Diagnostics](err); ok {
				faults = append(faults, syntax...)
			} else if err != nil {
				return err
			} else if changed {
				report.Changed = append(report.Changed, path)
			}
		}
		if len(faults) > 0 {
			return faults
		}
		err = show(cmd, report, func(w io.Writer) {
			for _, path := range report.Changed {
				fmt.Fprintln(w, dsl.Printable(path))
			}
		})
		if err == nil && *check && len(report.Changed) > 0 {
			err = errReported
		}
		return err
	})
	return cmd
}

func cordFiles(args []string) (paths []string, err error) {
	for _, arg := range args {
		if info, err := os.Stat(arg); err == nil && info.Mode().IsRegular() {
			paths = append(paths, arg)
			continue
		}
		entries, err := os.ReadDir(arg)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if rules.IsCordFile(entry.Name()) && !entry.IsDir() {
				paths = append(paths, filepath.Join(arg, entry.Name()))
			}
		}
	}
	return paths, nil
}

func formatFile(path string, write bool) (changed bool, err error) {
	file, err := rules.ReadFile(os.DirFS(filepath.Dir(path)), filepath.Base(path))
	if err != nil {
		return false, fmt.Errorf("cannot read %s: %w", path, err)
	}
	file.Name = path
	text, err := dsl.Format(file)
	if err != nil {
		return false, err
	}
	saved, readErr := os.ReadFile(path)
	info, statErr := os.Stat(path)
	if err = errors.Join(readErr, statErr); err != nil || bytes.Equal(saved, []byte(text)) {
		return false, err
	}
	if write {
		err = writeWhole(path, info.Mode().Perm(), func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		})
	}
	return true, err
}
