package offline

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
)

// vary gives a node's policy other parameters. Before a test's other steps, the node starts with them.
func (c *compiler) vary(words []dsl.Value, settings []dsl.Setting) func(*world) error {
	i, table := c.nodeIndex(words[:len(words)-1]), words[len(words)-1]
	header := "parmname parmval"
	if t := c.policies[i].Table(table.Text); t != nil && t.KeyCount() == 1 { // its key, and the first value
		header = strings.Join(t.ColumnNames()[:min(2, len(t.ColumnNames()))], " ")
	}
	rows := []string{fmt.Sprintf("table %s { %s", table.Upper(), header)}
	for _, v := range c.values("parameter", settings, nil) {
		rows = append(rows, fmt.Sprintf("%s %q", strings.ToUpper(v.Name), v.Value))
	}
	p := c.varied(c.policies[i], strings.Join(rows, "\n")+" }\n", table.Pos)
	if c.policies[i] = p; len(c.test.steps) == 0 {
		c.test.nodes[i].policy = p
		return nil
	}
	return reloading(i, p)
}

type variation struct {
	of   *rules.Policy
	text string
}

func (c *compiler) varied(p *rules.Policy, text string, blame dsl.Pos) *rules.Policy {
	if known := c.variations[variation{p, text}]; known != nil {
		return known
	}
	varied, err := p.Vary(text)
	if faults, ok := errors.AsType[dsl.Diagnostics](err); ok {
		for _, fault := range faults {
			c.Report(blame, fault.Code, fault.Message)
		}
		return p
	}
	c.variations[variation{p, text}] = varied
	return varied
}
