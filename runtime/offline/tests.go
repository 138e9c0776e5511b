// Package offline runs a policy without a network: its tests, and traces of single calls. Both drive
// the node's own engine through the real codecs, on a virtual clock.
package offline

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
)

// Suite is a policy with its compiled tests.
type Suite struct {
	Policy *rules.Policy

	folder   string
	files    dsl.Files
	tests    []*test
	policies map[string]*rules.Policy // by folder
	splits   splits
}

// Load compiles a policy and its tests. If either is at fault, the error is a dsl.Diagnostics.
func Load(folder string) (*Suite, error) {
	policy, err := rules.Load(folder)
	if err != nil {
		return nil, err
	}
	s := &Suite{Policy: policy, folder: folder, files: dsl.Files{}, policies: map[string]*rules.Policy{filepath.Clean(folder): policy}}
	s.splits.halves = map[*rules.Policy][]*rules.Policy{}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	c := &compiler{Reporter: dsl.Reporter{Files: s.files}, suite: s, titles: map[string]dsl.Pos{}, variations: map[variation]*rules.Policy{}}
	for _, entry := range entries {
		if rules.IsTestFile(entry.Name()) {
			c.compileFile(entry.Name())
		}
	}
	if faults := append(c.Diagnostics(), c.foreign...); len(faults) > 0 {
		return nil, faults
	}
	return s, nil
}

// Len is the number of tests.
func (s *Suite) Len() int { return len(s.tests) }

// Options choose how tests are run.
type Options struct {
	// Run, if set, picks the tests whose titles it matches.
	Run *regexp.Regexp
	// Cover notes the rows and rules that each test reaches, for Suite.Coverage.
	Cover bool
	// Remote has a second node run the services, in each test that has only one. It notes no coverage.
	Remote bool
}

// Result is how one test went.
type Result struct {
	Title string `json:"title"`
	dsl.Location
	Passed  bool          `json:"passed"`
	Failure *Failure      `json:"failure,omitempty"`
	Ladder  Ladder        `json:"ladder"`
	Elapsed time.Duration `json:"-"`

	history []*message
	staged  bool
	reached reached
}

// Failure says why a test failed, and at which step.
type Failure struct {
	dsl.Location
	Message  string `json:"message"`
	Expected string `json:"expected,omitempty"`
	Actual   string `json:"actual,omitempty"`
}

func (f *Failure) Error() string {
	text := fmt.Sprintf("%s: %s", f.Location, f.Message)
	if f.Expected != "" {
		text += fmt.Sprintf("\n  expected  %s\n  actual    %s", f.Expected, f.Actual)
	}
	return text
}

// Run runs the tests, each on fresh nodes, and returns their results in the order of the source.
func (s *Suite) Run(options Options) []Result {
	var chosen []*test
	for _, t := range s.tests {
		if options.Run == nil || options.Run.MatchString(t.title) {
			chosen = append(chosen, t)
		}
	}
	results := make([]Result, len(chosen))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, t := range chosen {
		workers.Go(func() error {
			results[i] = s.run(t, options)
			return nil
		})
	}
	_ = workers.Wait() // none fails
	return results
}

func (s *Suite) run(t *test, options Options) Result {
	began := time.Now()
	result := Result{Title: t.title}
	var trace func(rules.Step)
	if options.Cover {
		trace = result.reached.note
	}
	w := newWorld(t.start, t.nodes, trace)
	result.Location, _ = s.files.Locate(t.pos)
	if options.Remote && len(t.nodes) == 1 {
		var err error
		if w, err = s.splits.splitWorld(t); err != nil {
			result.Failure = &Failure{Location: result.Location, Message: err.Error()}
			return result
		}
	}
	for _, step := range append(t.steps[:len(t.steps):len(t.steps)], step{t.pos, (*world).finish}) {
		err := step.run(w)
		if err == nil {
			err = w.overrun
		}
		if err != nil {
			if !errors.As(err, &result.Failure) {
				result.Failure = &Failure{Message: err.Error()}
			}
			result.Failure.Location, _ = s.files.Locate(step.pos)
			break
		}
	}
	result.Passed, result.Ladder, result.Elapsed = result.Failure == nil, w.ladder(), time.Since(began)
	result.history, result.staged = w.history, w.staged || len(w.nodes) > 1 || t.start != defaultStart
	for _, m := range result.history {
		if m.via != nil { // the result outlives the test, and must not keep its nodes
			m.via = &neighbour{trunk: m.via.trunk}
		}
	}
	return result
}
