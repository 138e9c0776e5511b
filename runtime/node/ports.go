package node

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"sort"
	"strings"
	"sync"
	"time"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/features"
	"github.com/cordboard/cordboard/runtime/internal/port"
)

const (
	keptEvents     = 4096 // of each port
	maxRequestSize = 16 << 10
	streamTimeout  = 10 * time.Second // for a client to take what is written to it
)

// ports holds each port's latest events for its streams, so the loop never waits for a client.
type ports struct {
	mu     sync.Mutex
	byName map[string]*portState
}

type portState struct {
	events   []port.Event
	latest   uint64
	dropped  uint64 // the last sequence number that is no longer kept
	news     chan struct{}
	streams  int
	lastSeen time.Time
}

func (s *portState) after(sequence uint64) []port.Event {
	return s.events[sort.Search(len(s.events), func(i int) bool { return s.events[i].Sequence > sequence }):]
}

func (p *ports) with(name string, f func(*portState)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.byName[name] == nil {
		p.byName[name] = &portState{news: make(chan struct{})}
	}
	f(p.byName[name])
}

// Emit implements features.Host.
func (p *ports) Emit(e port.Event) {
	p.with(e.Port, func(s *portState) {
		if s.events = append(s.events, e); len(s.events) > keptEvents {
			s.dropped, s.events = s.events[0].Sequence, s.events[1:]
		}
		close(s.news)
		s.news, s.latest = make(chan struct{}), e.Sequence
	})
}

// Command gives a position's or an MF trunk group's command, and returns why it is refused, if it is.
func (n *Node) Command(name string, c admin.Command) error {
	name, err := n.portName(name)
	if err != nil {
		return err
	}
	if err := c.Normalize(); err != nil {
		return badField(err.Error())
	}
	err = errStopping
	n.loop.do(func() {
		var earlier uint64
		n.loop.ports.with(name, func(s *portState) { s.lastSeen, earlier = time.Now(), s.latest })
		if err = n.loop.sw.Command(name, c); err == nil && c.Verb == "login" { // a new shift does not see the last one's calls
			n.loop.ports.with(name, func(s *portState) { s.events = s.after(earlier) })
		}
	})
	return err
}

// portName accepts a position that a reload has removed for as long as it stays logged in.
func (n *Node) portName(name string) (string, error) {
	name = strings.ToUpper(name)
	if !features.HasPort(n.Policy(), name) && !slices.ContainsFunc(n.Positions(), func(p admin.Position) bool { return p.Name == name }) {
		return "", notFound(fmt.Sprintf("%.64q is neither in TOPSPOS nor an MF trunk group", name))
	}
	return name, nil
}

// Positions lists those that are logged in.
func (n *Node) Positions() []admin.Position {
	all := []admin.Position{}
	n.loop.do(func() {
		for _, p := range n.loop.sw.Operators.Positions() {
			all = append(all, admin.Position(p))
		}
	})
	slices.SortFunc(all, func(a, b admin.Position) int { return strings.Compare(a.Name, b.Name) })
	return all
}

// dismissVanished logs out the positions that have had no stream and given no command for too long.
func (l *loop) dismissVanished() {
	patience := l.sw.Policy().Parameter("TOPSPARM", "POSITION_TIMEOUT").Duration()
	for _, p := range l.sw.Operators.Positions() {
		var vanished bool
		if l.ports.with(p.Name, func(s *portState) { vanished = s.streams == 0 && l.now.Sub(s.lastSeen) > patience }); vanished {
			l.log.Warn("a position has vanished, and is logged out", "position", p.Name, "call", p.Call)
			_ = l.sw.Command(p.Name, port.Command{Verb: "logout"}) // it is logged in
		}
	}
}

func readJSON[T any](r *http.Request) (body T, _ error) {
	decoder := json.NewDecoder(http.MaxBytesReader(nil, r.Body, maxRequestSize))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&body); err != nil {
		return body, badField("the request's JSON: " + err.Error())
	}
	return body, nil
}

func (a *api) command(r *http.Request) (struct{}, error) {
	c, err := readJSON[admin.Command](r)
	if err == nil {
		err = a.node.Command(r.PathValue("port"), c)
	}
	return struct{}{}, err
}

// streamEvents writes a line of JSON for each event, and an empty one when there has been none for a while.
func (a *api) streamEvents(w http.ResponseWriter, r *http.Request) {
	name, err := a.node.portName(r.PathValue("port"))
	after, afterErr := queryNumber(r, "after", 0, 1<<63)
	if err != nil || afterErr != nil {
		writeProblem(w, cmp.Or(err, afterErr))
		return
	}
	hub, control, encoder := &a.node.loop.ports, http.NewResponseController(w), json.NewEncoder(w)
	hub.with(name, func(s *portState) { s.streams++ })
	defer hub.with(name, func(s *portState) { s.streams, s.lastSeen = s.streams-1, time.Now() })
	w.Header().Set("Content-Type", "application/x-ndjson")
	for {
		var due []port.Event
		var news chan struct{}
		hub.with(name, func(s *portState) {
			if after != 0 && after < s.dropped {
				due = []port.Event{{Sequence: s.dropped, Time: time.Now().UTC(), Port: name, Kind: "events_lost"}}
			}
			due, news = append(due, s.after(after)...), s.news
		})
		_ = control.SetWriteDeadline(time.Now().Add(streamTimeout)) // a failure shows in Flush
		for _, e := range due {
			_, after = encoder.Encode(e), e.Sequence
		}
		if control.Flush() != nil {
			return
		}
		select {
		case <-news:
		case <-time.After(streamTimeout / 2):
			fmt.Fprintln(w)
		case <-r.Context().Done():
			return
		}
	}
}
