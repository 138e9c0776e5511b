package node

import (
	"time"

	"github.com/cordboard/cordboard/runtime/internal/access"
)

func init() { writePatience = 5 * time.Second }

// Routes gives who may use each pattern.
func Routes() map[string]string {
	all := map[string]string{}
	for _, r := range (&api{keyring: &access.Keyring{}}).routes() {
		all[r.pattern] = string(r.who)
	}
	return all
}

// Queried stands for answers that took so long.
func (n *Node) Queried(times ...time.Duration) {
	n.loop.do(func() {
		for _, took := range times {
			n.loop.sw.Queried(took)
		}
	})
}

// FreezeAllowances stops those of a token and of wrong tokens from filling again, so that a slow machine
// can use them up too.
func (n *Node) FreezeAllowances(token string) {
	const never = 1e-9
	n.api.keyring.Identify(token).Requests.SetLimit(never)
	n.api.guesses.SetLimit(never)
}
