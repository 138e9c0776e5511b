package node

import (
	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/api"
	"github.com/cordboard/cordboard/runtime/offline"
)

// policiesAPI implements api.Policies and api.PolicyChanges.
type policiesAPI struct{ *Node }

func (n policiesAPI) ActiveGeneration() uint64 { return n.policies.active.Load().Number }

func (n policiesAPI) InUse(number uint64) (p *rules.Policy) {
	if active := n.policies.active.Load(); number == active.Number {
		return active.policy
	}
	n.inspect(func(l *loop) {
		for _, g := range l.sw.Generations() {
			if g.Number == number {
				p = g.Policy
			}
		}
	})
	return p
}

func (n policiesAPI) CompileStored(number uint64) (*rules.Policy, error) {
	g, err := n.storedGeneration(number, compileFiles)
	if err != nil {
		return nil, err
	}
	return g.policy, nil
}

func (n policiesAPI) Hits(of api.PolicyParts) api.Hits {
	hits := api.Hits{
		Rules:  make([]uint64, len(of.Rules)),
		Tables: make([]api.TableHits, len(of.Tables)),
		Rows:   make([]uint64, len(of.Rows)),
	}
	n.inspect(func(l *loop) {
		for i, rule := range of.Rules {
			hits.Rules[i] = l.recorder.Hits.Rule(rule)
		}
		for i, t := range of.Tables {
			hits.Tables[i].Total, hits.Tables[i].RowsReached = l.recorder.Hits.Table(t)
		}
		for i, row := range of.Rows {
			hits.Rows[i] = l.recorder.Hits.Row(row)
		}
	})
	return hits
}

func (n policiesAPI) DryRunOf(files dsl.Files) (offline.Diff, error) {
	return n.preview(func() (*rules.Policy, error) { return compileFiles(files) })
}
