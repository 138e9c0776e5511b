package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func commandReference() string {
	root, p := rootCommand(), newPage("Commands", "the program's own help")
	root.InitDefaultCompletionCmd()
	p.add("The exit status is 0 for success, 1 if the policy, test or input is at fault, and 2 for wrong usage.\n" +
		"Results go to standard output, and diagnostics to standard error.")
	var commands []*cobra.Command
	for _, group := range append(root.Groups(), &cobra.Group{Title: "Other:"}) {
		var rows [][]string
		for _, c := range root.Commands() {
			if c.GroupID == group.ID && c.IsAvailableCommand() {
				commands, rows = append(commands, c), append(rows, []string{linkTo(c.Name()), prose(c.Short)})
			}
		}
		p.table([]string{strings.TrimSuffix(group.Title, ":"), "Does"}, rows)
	}
	for _, c := range commands {
		if c.Name() == "completion" { // cobra's own, with pages of advice for each shell
			p.add("## completion", "    cordboard completion bash|fish|powershell|zsh", c.Short+".")
		} else {
			p.command(c, "##")
		}
	}
	return p.String()
}

func (p *page) command(c *cobra.Command, level string) {
	p.add(level+" "+strings.TrimPrefix(c.CommandPath(), "cordboard "), "    "+c.UseLine(), prose(strings.TrimSpace(cmp.Or(c.Long, c.Short+"."))))
	if c.Example != "" {
		p.add("```\n" + c.Example + "\n```")
	}
	var rows [][]string
	c.NonInheritedFlags().VisitAll(func(f *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(f)
		usual := f.DefValue
		if slices.Contains([]string{"false", "0", "0s", "[]"}, usual) {
			usual = ""
		}
		if !f.Hidden {
			rows = append(rows, []string{code(strings.TrimSpace("--" + f.Name + " " + strings.ToUpper(value))), code(usual), prose(usage)})
		}
	})
	p.table([]string{"Flag", "Default", "Meaning"}, rows)
	for _, child := range c.Commands() {
		if child.IsAvailableCommand() {
			p.command(child, "###")
		}
	}
}
