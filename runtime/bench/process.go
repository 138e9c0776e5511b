// Package bench measures the node. Each result is a ratio of two figures from the same run.
package bench

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
)

// Rig says how to start the node under test, which is a process of its own so that its CPU time is too.
type Rig struct {
	// Binary is cordboard.
	Binary string
	// Scratch is where its data folder is made. The disk under it is part of the result.
	Scratch string
}

type process struct {
	*admin.Client
	policy  *rules.Policy
	address string
	folder  string
	data    string
	command *exec.Cmd
}

// start runs a node on a policy, with some more text added to it.
func (r Rig) start(ctx context.Context, policy fs.FS, extra string) (p *process, err error) {
	p = &process{}
	if p.folder, err = os.MkdirTemp(r.Scratch, "cordboard-bench-"); err != nil {
		return nil, err
	}
	if err := p.start(ctx, r.Binary, policy, extra); err != nil {
		p.stop()
		return nil, err
	}
	return p, nil
}

func (p *process) start(ctx context.Context, binary string, policy fs.FS, extra string) (err error) {
	source, data := filepath.Join(p.folder, "policy"), filepath.Join(p.folder, "data")
	if err := errors.Join(os.CopyFS(source, policy), os.WriteFile(filepath.Join(source, "extra.cord"), []byte(extra), 0o600)); err != nil {
		return err
	}
	if p.policy, err = rules.Load(source); err != nil {
		return err
	}
	p.data = data
	p.command = exec.CommandContext(ctx, binary, "run", source, "--data", data, "--m3ua", "tcp://127.0.0.1:0", "--admin", "127.0.0.1:0")
	if err := p.command.Start(); err != nil {
		return err
	}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline) && ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
		if p.Client, err = admin.Find(data); err != nil {
			continue
		}
		if status, err := p.Status(); err == nil {
			p.address = status.Listening[0]
			return nil
		}
	}
	return fmt.Errorf("the node did not start: %w", errors.Join(err, ctx.Err()))
}

func (p *process) stop() {
	if p.command != nil && p.command.Process != nil {
		_ = p.command.Process.Signal(syscall.SIGTERM) // it may have gone already
		_ = p.command.Wait()
	}
	os.RemoveAll(p.folder)
}

// measure begins some work, and returns the time and the node's CPU seconds until it is done.
func (p *process) measure(ctx context.Context, done <-chan error, begin func() error) (time.Duration, float64, error) {
	before, beforeErr := p.Status()
	began := time.Now()
	err := begin()
	if err == nil {
		select {
		case err = <-done:
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	elapsed := time.Since(began)
	after, afterErr := p.Status()
	return elapsed, after.CPUSeconds - before.CPUSeconds, errors.Join(err, beforeErr, afterErr)
}

// memory returns one of the kernel's figures for the node, in octets.
func (p *process) memory(name string) (size int) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.command.Process.Pid)) // without it the figure is 0
	_, figure, _ := strings.Cut(string(status), name+":")
	_, _ = fmt.Sscan(figure, &size)
	return size << 10
}
