package rules

import (
	"fmt"
	"math"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cordboard/cordboard/dsl"
)

// Link is a way to other point codes over M3UA: an application server that connects to this node,
// or a signalling gateway that this node connects to.
type Link struct {
	Name string
	Pos  dsl.Pos

	Connect, Local Endpoint       // of a link that this node connects
	Accept         []netip.Prefix // who may connect, of any other

	RoutingContext    OptionalID
	NetworkAppearance OptionalID
	Mode              TrafficMode
	Heartbeat         time.Duration // 0 sends none

	// Destinations are the point codes of the trunk groups that use the link.
	Destinations []uint32
}

// Connects reports whether this node opens the link's association.
func (l *Link) Connects() bool { return l.Connect.Transport != "" }

// OptionalID is a 32-bit identifier that may be absent.
type OptionalID struct {
	Value uint32
	Given bool
}

// TrafficMode has the values of M3UA's traffic mode type, or 0 to leave it to the peer.
type TrafficMode uint32

// Endpoint is a transport address. Only SCTP may have several hosts.
type Endpoint struct {
	Transport string // tcp or sctp
	Address   string // host:port, or host/host:port
}

func (e Endpoint) String() string { return e.Transport + "://" + e.Address }

// ParseEndpoint reads tcp://HOST:PORT or sctp://HOST[/HOST...]:PORT.
func ParseEndpoint(text string) (Endpoint, error) {
	transport, address, _ := strings.Cut(text, "://")
	transport = strings.ToLower(transport)
	hosts := strings.Split(address, "/")
	_, port, err := net.SplitHostPort(hosts[len(hosts)-1])
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil || transport != "sctp" && (transport != "tcp" || len(hosts) > 1) {
		return Endpoint{}, fmt.Errorf("%q is not an address such as tcp://127.0.0.1:2905 or sctp://10.0.0.1/10.0.1.1:2905", text)
	}
	return Endpoint{transport, address}, nil
}

func (c *compiler) endpoint(v dsl.Value) Endpoint {
	e, err := ParseEndpoint(v.Text)
	if err != nil {
		c.Report(v.Pos, "value", err.Error())
	}
	return e
}

var loopback = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("::1/128")}

const defaultHeartbeat = 10 * time.Second

func (c *compiler) declareLink(b *dsl.Block, links map[string]*Link) {
	s := c.settings("link", b.Name, b.Settings)
	l := &Link{Name: c.blockName(b), Pos: b.Name.Pos, RoutingContext: s.identifier("routing_context"), Accept: s.peers()}
	l.NetworkAppearance = s.identifier("network_appearance")
	l.Mode = TrafficMode(s.choice("traffic_mode", "any", "override", "loadshare"))
	if v, given := s.one("connect"); given {
		l.Connect, l.Accept, l.Heartbeat = c.endpoint(v), nil, defaultHeartbeat
	}
	if v, given := s.one("local"); given {
		l.Local = c.endpoint(v)
		if l.Local.Transport != "" && l.Local.Transport != l.Connect.Transport {
			s.refuse("local", "local needs connect, with the same transport")
		}
	}
	if interval, given := s.typed("heartbeat", durationType(0, time.Hour)); given {
		l.Heartbeat = interval.Duration()
	}
	if !s.has("connect") {
		s.finish("routing_context")
	} else if s.finish() && s.has("accept") {
		s.refuse("accept", "a link either connects or accepts")
	}
	if first := links[l.Name]; first != nil {
		c.duplicate(b.Name.Value, "link", first.Pos)
		return
	}
	links[l.Name] = l
}

// trunkLinks reads `via`, or makes the link that a trunk's own `routing_context` stands for.
func (c *compiler) trunkLinks(s *settings, t *Trunk, links map[string]*Link) (used []*Link) {
	for _, name := range s.list("via") {
		if l := links[name.Upper()]; l != nil {
			used = append(used, l)
		} else if c.explains() {
			c.undeclared(name, "link", sortedKeys(links))
		}
	}
	context, accept := s.identifier("routing_context"), s.peers()
	if context.Given {
		name := fmt.Sprintf("RC %d", context.Value) // the blank keeps it apart from declared names
		if links[name] == nil {
			links[name] = &Link{Name: name, Pos: t.Pos, RoutingContext: context, Accept: accept}
		} else if !slices.Equal(links[name].Accept, accept) {
			s.refuse("accept", "trunk groups that share a routing context must accept the same peers as at "+c.Where(links[name].Pos))
		}
		used = append(used, links[name])
	} else if s.has("accept") && s.has("via") {
		s.refuse("accept", "with via, accept belongs in the link")
	}
	return used
}

// listDestinations tells each link the point codes that it leads to.
func listDestinations(trunks []*Trunk) {
	type route struct {
		link *Link
		dpc  uint32
	}
	listed := map[route]bool{}
	for _, t := range trunks {
		for _, l := range t.Links {
			if !listed[route{l, t.DPC}] {
				listed[route{l, t.DPC}] = true
				l.Destinations = append(l.Destinations, t.DPC)
			}
		}
	}
}

func (s *settings) identifier(name string) OptionalID {
	cell, given := s.typed(name, intType(0, math.MaxUint32))
	return OptionalID{uint32(cell.Int), given}
}

func (s *settings) peers() []netip.Prefix {
	var peers []netip.Prefix
	for _, v := range s.list("accept") {
		peer, err := netip.ParsePrefix(v.Text)
		if address, addressErr := netip.ParseAddr(v.Text); addressErr == nil {
			peer, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			s.Report(v.Pos, "value", fmt.Sprintf("accept: %q is not an IP address or a network, such as 10.0.0.0/24", v.Text))
		}
		peers = append(peers, peer)
	}
	if len(peers) == 0 {
		return loopback
	}
	return peers
}

func (c *compiler) checkRoutingContexts() {
	owners := map[OptionalID]*Link{}
	for _, l := range c.policy.Links {
		if l.Accept == nil || !l.RoutingContext.Given {
			continue
		}
		if first := owners[l.RoutingContext]; first != nil {
			c.duplicate(dsl.Value{Pos: l.Pos, Text: strconv.Itoa(int(l.RoutingContext.Value))}, "routing context", first.Pos)
		}
		owners[l.RoutingContext] = l
	}
}
