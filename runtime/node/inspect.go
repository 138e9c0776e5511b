package node

import (
	"sync"
	"time"
)

// pacer spaces the looks that readers take at the loop.
type pacer struct {
	mu   sync.Mutex
	next time.Time
}

// inspect runs a look on the loop. However many ask, and however many calls there are to look through,
// looks take about a fiftieth of the loop's time at most: the readers wait, and the calls do not.
func (n *Node) inspect(look func(*loop)) {
	const share, credit, longestRest = 50, 250 * time.Millisecond, time.Second
	p := &n.looks
	p.mu.Lock()
	defer p.mu.Unlock()
	if wait := time.Until(p.next); wait > 0 {
		pause(n.stopping, wait)
	}
	n.loop.do(func() {
		began := time.Now()
		look(n.loop)
		if p.next.Before(began.Add(-credit)) {
			p.next = began.Add(-credit)
		}
		p.next = p.next.Add(min(share*time.Since(began), longestRest))
	})
}
