package node

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"weak"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/conceal"
	"github.com/cordboard/cordboard/runtime/offline"
)

// The routes that show the policy.

// archive has the stored generations that have been compiled again, for as long as memory is not wanted.
// Under mu, one reader at a time compiles or compares; none of them holds up a reload.
type archive struct {
	mu       sync.Mutex
	compiled map[uint64]weak.Pointer[rules.Policy]
}

func (n *Node) policyOf(number uint64) (p *rules.Policy, _ error) {
	if active := n.policies.active.Load(); number == active.Number {
		return active.policy, nil
	}
	n.inspect(func(l *loop) {
		for _, g := range l.sw.Generations() {
			if g.Number == number {
				p = g.Policy
			}
		}
	})
	if p != nil {
		return p, nil
	}
	n.archive.mu.Lock()
	defer n.archive.mu.Unlock()
	if p = n.archive.compiled[number].Value(); p != nil {
		return p, nil
	}
	g, err := n.storedGeneration(number, compileFiles)
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(n.archive.compiled, func(_ uint64, p weak.Pointer[rules.Policy]) bool { return p.Value() == nil })
	n.archive.compiled[number] = weak.Make(g.policy)
	return g.policy, nil
}

// policyIn finds the generation that a parameter names, or else the active one.
func (a *api) policyIn(r *request, parameter string) (uint64, *rules.Policy, error) {
	number := cmp.Or(r.id(parameter), a.node.policies.active.Load().Number)
	if r.fault != nil {
		return 0, nil, r.fault
	}
	p, err := a.node.policyOf(number)
	return number, p, err
}

func (a *api) outline(r *request) (admin.Outline, error) {
	number, p, err := a.policyIn(r, "generation")
	if err != nil {
		return admin.Outline{}, err
	}
	o := admin.Outline{Generation: number, Files: slices.Sorted(maps.Keys(p.Source())), Rules: []admin.RuleHits{}, Tables: []admin.TableHits{}}
	allRules, tables := p.AllRules(), p.Tables()
	for _, rule := range allRules {
		at := p.Locate(rule.Pos)
		o.Rules = append(o.Rules, admin.RuleHits{Name: rule.String(), Point: rule.Point.String(), Actions: rule.Actions(), File: at.File, Line: at.Line})
	}
	for _, t := range tables {
		at := p.Locate(t.Row(0).Pos())
		o.Tables = append(o.Tables, admin.TableHits{Name: t.Name, File: at.File, Line: at.Line, Rows: t.Len()})
	}
	a.node.inspect(func(l *loop) {
		for i, rule := range allRules {
			o.Rules[i].Hits = l.recorder.Hits.Rule(rule)
		}
		for i, t := range tables {
			o.Tables[i].Hits, o.Tables[i].Reached = l.recorder.Hits.Table(t)
		}
	})
	o.Tables = slices.DeleteFunc(o.Tables, func(t admin.TableHits) bool { return t.Hits == 0 && p.Table(t.Name).OwnLen() == 0 })
	return o, nil
}

func (a *api) excerpt(r *request) (admin.Excerpt, error) {
	const longestLine = 1000
	from, count := int(r.number("from", 1, 1, dsl.MaxFileSize)), int(r.number("lines", 500, 1, 10_000))
	_, p, err := a.policyIn(r, "generation")
	if err != nil {
		return admin.Excerpt{}, err
	}
	file := p.File(r.query.Get("file"))
	if file == nil {
		return admin.Excerpt{}, badField("file", "must name one of the policy's files")
	}
	e := admin.Excerpt{File: file.Name, Lines: []admin.Line{}}
	var start, end int
	for text := range strings.Lines(conceal.Source(file, conceal.SecretRows(p))) {
		if e.Length++; e.Length < from {
			start += len(text)
		} else if len(e.Lines) < count {
			e.Lines = append(e.Lines, admin.Line{Number: e.Length, Text: fmt.Sprintf("%.*s", longestLine, strings.TrimSuffix(text, "\n"))})
			end = max(start, end) + len(text)
		}
	}
	a.node.countHits(p, &e, start, end)
	return e, nil
}

// countHits fills in the hits of an excerpt that lies between two offsets.
func (n *Node) countHits(p *rules.Policy, e *admin.Excerpt, start, end int) {
	counter := func(at dsl.Pos) *uint64 {
		line := &e.Lines[p.Locate(at).Line-e.Lines[0].Number]
		line.Hits = cmp.Or(line.Hits, new(uint64))
		return line.Hits
	}
	ofRows, ofRules := map[rules.Row]*uint64{}, map[*rules.Rule]*uint64{}
	for row := range p.RowsBetween(e.File, start, end) {
		ofRows[row] = counter(row.Pos())
	}
	for _, rule := range p.AllRules() {
		if at := rule.Pos; at.File == e.File && start <= at.Offset && at.Offset < end {
			ofRules[rule] = counter(at)
		}
	}
	n.inspect(func(l *loop) {
		for row, count := range ofRows {
			*count += l.recorder.Hits.Row(row)
		}
		for rule, count := range ofRules {
			*count += l.recorder.Hits.Rule(rule)
		}
	})
}

func (a *api) compare(r *request) (c admin.Comparison, err error) {
	var before, after *rules.Policy
	if c.From, before, err = a.policyIn(r, "from"); err != nil {
		return c, err
	}
	if c.To, after, err = a.policyIn(r, "to"); err != nil {
		return c, err
	}
	a.node.archive.mu.Lock()
	defer a.node.archive.mu.Unlock()
	c.Files = compareFiles(shownSource(before), shownSource(after))
	c.Calls = offline.Compare(before, after, nil)
	c.Calls.HideSecrets(before, after)
	return c, nil
}

func shownSource(p *rules.Policy) dsl.Files {
	secret := conceal.SecretRows(p)
	files := dsl.Files{}
	for name, file := range p.Source() {
		files[name] = &dsl.File{Name: name, Text: conceal.Source(file, secret)}
	}
	return files
}

func compareFiles(before, after dsl.Files) []admin.FileChange {
	const longestDiff = 256 << 10
	text := func(f *dsl.File) string { return cmp.Or(f, &dsl.File{}).Text }
	names := slices.Concat(slices.Collect(maps.Keys(before)), slices.Collect(maps.Keys(after)))
	slices.Sort(names)
	changes := []admin.FileChange{}
	for _, name := range slices.Compact(names) {
		if text(before[name]) == text(after[name]) {
			continue
		}
		_, hunks, _ := strings.Cut(string(diff.Diff("", []byte(text(before[name])), "", []byte(text(after[name])))), "@@")
		change := admin.FileChange{File: name, Diff: "@@" + hunks}
		if change.Cut = len(change.Diff) > longestDiff; change.Cut {
			change.Diff = change.Diff[:strings.LastIndexByte(change.Diff[:longestDiff], '\n')+1]
		}
		changes = append(changes, change)
	}
	return changes
}
