package node

// LimitConnections makes the admin address's places few enough to fill on any machine.
func (n *Node) LimitConnections(holders, strangers int) {
	g := n.api.gate
	g.mu.Lock()
	defer g.mu.Unlock()
	g.holderPlaces = holders
	g.strangerPlaces = strangers
}

// Connections counts those that the admin address holds.
func (n *Node) Connections() int {
	g := n.api.gate
	g.mu.Lock()
	defer g.mu.Unlock()
	return len(g.holders) + g.strangerSum
}
