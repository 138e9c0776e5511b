// Package traffic simulates a node's neighbours over real M3UA connections. They answer every call at
// once, and place the calls that they are told to.
package traffic

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
)

// Call is a call to place.
type Call struct {
	Trunk, Called, Calling, Carrier string
	// Hold is how long the caller talks.
	Hold time.Duration

	// due is when a Generator's schedule has the call begin. Its times count from then.
	due time.Time
}

// Outcome is how a call went, as its caller saw it.
type Outcome struct {
	Call
	Answered bool
	// Cause is that of the node's REL, or 0 if the caller hung up.
	Cause int
	// Setup is the time from the IAM to the ANM or REL.
	Setup time.Duration

	unsent bool // its neighbour had no idle circuit
}

// ErrNoCircuit says that a neighbour has no idle circuit to place a call on.
var ErrNoCircuit = errors.New("no circuit is idle")

// Handlers are told what happens, on the neighbours' goroutines. Any may be nil.
type Handlers struct {
	// Arrived tells of an IAM that reached a neighbour.
	Arrived func(trunk, fields string)
	// Answered tells of the answer to a call that was placed.
	Answered func(Outcome)
	// Ended tells of a call that was placed and is over. It may return the next call for that neighbour.
	Ended func(Outcome) *Call
	// Heard, if set, takes every ISUP message, and the neighbours then do nothing by themselves.
	Heard func(mtp3.Message)
	// Told tells of the answer to a portability query. It may return the next number for that neighbour to ask about.
	Told func(routingNumber string) string

	// forwarded tells how long after it was due a call's IAM reached a neighbour.
	forwarded func(time.Duration)
}

// Network is the neighbours of one node: one for each trunk group whose far end connects to the node.
type Network struct {
	exchanges map[string]*exchange // by trunk group
	all       []*exchange
	running   sync.WaitGroup
}

// Connect brings every neighbour's ASP into service at the node's address.
func Connect(ctx context.Context, p *rules.Policy, address string, handlers Handlers) (*Network, error) {
	n := &Network{exchanges: map[string]*exchange{}}
	byLink := map[*rules.Link]*exchange{}
	for _, t := range p.Trunks {
		if t.OnPort() || t.Type == "" || t.Links[0].Connects() {
			continue
		}
		link := t.Links[0]
		if byLink[link] == nil {
			byLink[link] = newExchange(p, handlers)
			byLink[link].contexts = []uint32{link.RoutingContext.Value}
			n.all = append(n.all, byLink[link])
		}
		byLink[link].addGroup(t)
		n.exchanges[t.Name] = byLink[link]
	}
	return n.connect(ctx, address)
}

func (n *Network) connect(ctx context.Context, address string) (*Network, error) {
	endpoint, err := rules.ParseEndpoint(address)
	if err != nil {
		return nil, err
	}
	if len(n.exchanges) == 0 {
		return nil, errors.New("the policy has no trunk group whose far end connects to the node")
	}
	for _, e := range n.all {
		if err := e.connect(ctx, endpoint, &n.running); err != nil {
			n.Close()
			return nil, fmt.Errorf("routing context %d: %w", e.contexts[0], err)
		}
	}
	return n, nil
}

// Place sends the IAMs of calls that all begin on the same trunk group, and returns how many it sent.
func (n *Network) Place(calls ...Call) (int, error) {
	if len(calls) == 0 {
		return 0, nil
	}
	e := n.exchanges[calls[0].Trunk]
	if e == nil {
		return 0, fmt.Errorf("no neighbour has the trunk group %s", calls[0].Trunk)
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	defer e.flush()
	now := time.Now()
	for i, call := range calls {
		if err := e.place(call, now); err != nil {
			return i, err
		}
	}
	return len(calls), e.broken
}

// Send has a trunk group's neighbour send a message as it is, and waits until the node has taken it.
func (n *Network) Send(trunk string, m mtp3.Message) error {
	e := n.exchanges[trunk]
	if e == nil {
		return fmt.Errorf("no neighbour has the trunk group %s", trunk)
	}
	e.mu.Lock()
	e.output = m3ua.Begin(m3ua.Begin(e.output, m3ua.DATA).ProtocolData(m).End(), m3ua.BEAT).End()
	e.flush()
	e.mu.Unlock()
	select {
	case err := <-e.beats:
		return err
	case <-time.After(cuePatience):
		return errors.New("the node does not answer")
	}
}

// hangUp releases every call that the neighbours have placed.
func (n *Network) hangUp() {
	for _, e := range n.all {
		e.mu.Lock()
		now := time.Now()
		for _, c := range e.circuits {
			if c.state == ringing {
				c.outcome.Setup = now.Sub(c.placed)
			}
			if c.state == ringing || c.state == talking {
				e.hangUp(c)
			}
		}
		e.flush()
		e.mu.Unlock()
	}
}

// Err says why a neighbour has lost its connection, if one has.
func (n *Network) Err() error {
	for _, e := range n.all {
		e.mu.Lock()
		err := e.broken
		e.mu.Unlock()
		if err != nil {
			return fmt.Errorf("routing context %d lost its connection to the node: %w", e.contexts[0], err)
		}
	}
	return nil
}

// Close drops the connections.
func (n *Network) Close() {
	for _, e := range n.all {
		if e.conn != nil {
			e.conn.Close()
		}
	}
	n.running.Wait()
}
