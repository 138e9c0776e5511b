package node_test

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

// process is the built binary, running as a node.
type process struct {
	*exec.Cmd
	*admin.Client
	address string
}

func buildBinary(t *testing.T) string {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "cordboard")
	if output, err := exec.Command("go", "build", "-o", binary, "../../cmd/cordboard").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return binary
}

func launch(t *testing.T, binary, policy, data string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), binary, "run", policy, "--data", data, "--m3ua", "tcp://127.0.0.1:0", "--admin", "127.0.0.1:0")}
	Must(t, p.Start())
	Eventually(t, "the node is ready", func() bool {
		var status admin.Status
		client, err := admin.Find(data)
		if err == nil {
			status, err = client.Status()
		}
		if err == nil {
			p.Client, p.address = client, status.Listening[0]
		}
		return err == nil
	})
	return p
}

func (p *process) neighbour(t *testing.T, context uint32) *Peer {
	t.Helper()
	peer := dialAs(t, p.address, context)
	peer.Activate(context)
	return peer
}

// Each round leaves calls talking, and kills the node in the midst of a burst of answers and releases.
func TestKillRounds(t *testing.T) {
	t.Parallel()
	const rounds, burst = 12, 60
	binary, policy, data := buildBinary(t), tandem(t), t.TempDir()
	random := rand.New(rand.NewPCG(3, 3))
	talking, sentAnswer, heardAnswer := map[isup.CIC]bool{}, map[string]bool{}, map[string]bool{}
	number := func(cic isup.CIC) string { return fmt.Sprintf("619220%04d", cic) }
	for round := range isup.CIC(rounds) {
		p := launch(t, binary, policy, data)
		caller, callee := p.neighbour(t, eo2), p.neighbour(t, eo1)
		settle(t, p, caller, callee, talking)

		var answers, releases []byte
		for cic := 1 + round*burst; cic <= (round+1)*burst; cic++ {
			caller.SendISUP(isup.IAM, cic, "called", number(cic))
			answers = append(answers, callee.ISUP(isup.ANM, callee.ExpectISUP(isup.IAM, "called", number(cic)))...)
			sentAnswer[number(cic)] = true
		}
		for cic := range talking {
			if cic%3 == round%3 {
				releases = append(releases, caller.ISUP(isup.REL, cic)...)
				delete(talking, cic)
			}
		}
		Must(t, caller.Write(releases))
		for _, part := range [][]byte{answers[:len(answers)/2], answers[len(answers)/2:]} {
			Must(t, callee.Write(part))
			for range random.IntN(2) * random.IntN(burst/2) {
				if m := caller.NextISUP(); m.Type == isup.ANM {
					talking[m.CIC], heardAnswer[number(m.CIC)] = true, true
				}
			}
		}
		Must(t, p.Process.Kill())
		_ = p.Wait()
	}

	p := launch(t, binary, policy, data)
	caller, callee := p.neighbour(t, eo2), p.neighbour(t, eo1)
	settle(t, p, caller, callee, talking)
	settle(t, p, caller, callee, nil)
	Must(t, p.Process.Signal(syscall.SIGTERM))
	Must(t, p.Wait())
	for _, b := range bills(t, data) {
		if !sentAnswer[b.Called] {
			t.Errorf("billed twice, or never answered: %+v", b)
		}
		delete(sentAnswer, b.Called)
		delete(heardAnswer, b.Called)
	}
	if len(heardAnswer) > 0 {
		t.Errorf("answered and never billed: %v", heardAnswer)
	}
}

// settle checks that the calls which are talking were recovered, releases any other, and answers resets.
func settle(t *testing.T, p *process, caller, callee *Peer, talking map[isup.CIC]bool) {
	t.Helper()
	calls, err := p.Calls(admin.CallQuery{Limit: 10_000})
	Must(t, err)
	kept := 0
	for _, c := range calls {
		if talking[isup.CIC(c.InCIC)] {
			kept++
		} else {
			caller.SendISUP(isup.REL, isup.CIC(c.InCIC))
		}
	}
	if kept != len(talking) {
		t.Fatalf("%d calls were talking, and %d of them were recovered", len(talking), kept)
	}
	for _, peer := range []*Peer{caller, callee} {
		const marker = 2000 // its RLC follows all that the node had to say
		peer.SendISUP(isup.RSC, marker)
		for m := peer.NextISUP(); m.CIC != marker; m = peer.NextISUP() {
			if ack, due := fields.Acknowledgement(&m); due && m.Type == isup.GRS {
				peer.SendISUP(isup.GRA, m.CIC, "circuits", fmt.Sprint(int(ack.Variable[0][0])+1))
			} else if due {
				peer.SendISUP(ack.Type, m.CIC)
			}
		}
	}
	Eventually(t, "only the talking calls hold circuits", func() bool {
		status, err := p.Status()
		busy := 0
		for _, g := range status.Trunks {
			busy += g.Busy
		}
		return err == nil && busy == 2*len(talking)
	})
}
