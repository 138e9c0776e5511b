package node

import (
	"errors"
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
		if look(n.loop); p.next.Before(began.Add(-credit)) {
			p.next = began.Add(-credit)
		}
		p.next = p.next.Add(min(share*time.Since(began), longestRest))
	})
}

// awaitSync returns once all that has happened so far is on disk, so that an answer is a promise.
func (n *Node) awaitSync() error {
	const limit = 5 * time.Second
	var due, done uint64
	l := n.loop
	l.do(func() { due = l.commits.due(l.sw) })
	for deadline := time.Now().Add(limit); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if l.do(func() { done = l.commits.commits }); done >= due {
			return nil
		}
	}
	return errors.New("it is done, but the disk has not taken it yet, so a crash could undo it")
}
