package node

import (
	"cmp"
	"fmt"
	"io/fs"
	"strings"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/offline"
)

// The routes that change the policy.

func activated(r *request, a admin.Activation, err error) (admin.Activation, error) {
	r.detail = describeActivation(a)
	return a, err
}

func (a *api) reload(r *request) (admin.Activation, error) {
	if _, err := readJSON[struct{}](r); err != nil {
		return admin.Activation{}, err
	}
	activation, err := a.node.Reload()
	return activated(r, activation, err)
}

func (a *api) rollback(r *request) (admin.Activation, error) {
	number := r.id("generation")
	if _, err := readJSON[struct{}](r); err != nil { // a generation in the body must not be passed over
		return admin.Activation{}, err
	}
	activation, err := a.node.Rollback(number)
	return activated(r, activation, err)
}

func (a *api) push(r *request) (admin.Activation, error) {
	files, err := readSource(r)
	if err == nil && files == nil {
		err = badField("files", "must give the text of each of the policy's files, by its name")
	}
	if err != nil {
		return admin.Activation{}, err
	}
	activation, err := a.node.Push(files, "pushed by "+r.holder.Name)
	return activated(r, activation, err)
}

func (a *api) dryRun(r *request) (offline.Diff, error) {
	files, err := readSource(r)
	switch {
	case err != nil:
		return offline.Diff{}, err
	case files == nil:
		return a.node.DryRun()
	}
	return a.node.preview(func() (*rules.Policy, error) { return compileFiles(files) })
}

// readSource returns nil if the request has no files.
func readSource(r *request) (files dsl.Files, _ error) {
	const mostFiles, longestName = 10_000, 255
	source, err := decodeJSON[admin.Source](r.upload(maxPolicySize))
	if err != nil || source.Files == nil {
		return nil, err
	}
	if len(source.Files) == 0 || len(source.Files) > mostFiles {
		return nil, badField("files", fmt.Sprintf("must have from 1 to %d files", mostFiles))
	}
	files = dsl.Files{}
	for name, text := range source.Files {
		if !fs.ValidPath(name) || name == "." || len(name) > longestName || name != dsl.Printable(name) {
			return nil, badField("files", fmt.Sprintf("has %.80q, which is no name within a policy's folder", name))
		}
		file, unreadable := dsl.ReadFile(name, strings.NewReader(text))
		if files[name] = file; unreadable != nil {
			err = cmp.Or(err, inField("files", fmt.Errorf("%s: %w", name, unreadable)))
		}
	}
	return files, err
}
