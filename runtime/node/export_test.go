package node

import (
	"time"

	"github.com/cordboard/cordboard/runtime/internal/api"
)

func init() { api.WritePatience = 5 * time.Second }

func Routes() map[string]string { return api.Routes() }

func (n *Node) FreezeAllowances(token string) { n.api.FreezeAllowances(token) }

func (n *Node) LimitConnections(holders, strangers int) { n.api.LimitConnections(holders, strangers) }

func (n *Node) Connections() int { return n.api.Connections() }

// Queried stands for answers that took so long.
func (n *Node) Queried(times ...time.Duration) {
	n.loop.do(func() {
		for _, took := range times {
			n.loop.sw.Queried(took)
		}
	})
}
