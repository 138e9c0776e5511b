package features

import (
	"slices"
	"strings"

	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/in/relation"
	"github.com/cordboard/cordboard/runtime/internal/in/scf"
	"github.com/cordboard/cordboard/runtime/internal/in/sdf"
	"github.com/cordboard/cordboard/runtime/internal/in/ssf"
	"github.com/cordboard/cordboard/runtime/internal/lidb"
	"github.com/cordboard/cordboard/runtime/internal/lnp"
	"github.com/cordboard/cordboard/runtime/internal/mask"
	"github.com/cordboard/cordboard/runtime/internal/media"
	"github.com/cordboard/cordboard/runtime/internal/mf"
	"github.com/cordboard/cordboard/runtime/internal/osnc"
	"github.com/cordboard/cordboard/runtime/internal/port"
	"github.com/cordboard/cordboard/runtime/internal/rlt"
	"github.com/cordboard/cordboard/runtime/internal/ss/lines"
	"github.com/cordboard/cordboard/runtime/internal/ss/transit"
	"github.com/cordboard/cordboard/runtime/internal/std"
	"github.com/cordboard/cordboard/runtime/internal/tc"
	"github.com/cordboard/cordboard/store"
)

// Host is the world outside an Exchange. Its methods must not call back.
type Host interface {
	engine.Host
	// Emit gives a port an event.
	Emit(port.Event)
}

// Exchange is the engine with all its features and user parts: the whole of a node that has no sockets,
// disk or clock. It serves one goroutine.
type Exchange struct {
	*engine.Switch
	TC          *tc.Layer
	Portability *lnp.Service
	Operators   *osnc.Service
	Links       *rlt.Service
	Lines       *lines.Exchange
	Dialogues   *relation.Layer
	Services    *scf.Function
	Data        *sdf.Function
	// Secrets has what callers have keyed lately, for a host to keep from its logs.
	Secrets mask.Memory

	switching *ssf.Function
	transit   *transit.Service
	gateway   *media.Gateway
	inBand    *mf.Adapter
	events    uint64
}

// New returns an Exchange that needs a Load before anything else.
func New(now engine.Instant, host Host) *Exchange {
	x := &Exchange{events: uint64(now.Time().UnixMicro())} // so that sequence numbers rise across a restart
	emit := func(e port.Event) {
		x.events++
		e.Sequence, e.Time = x.events, x.Now().Time()
		host.Emit(e)
	}
	x.Switch = engine.New(now, diverter{host, x})
	x.TC, x.inBand = tc.New(x.Switch), mf.New(x.Switch, emit)
	x.Portability = lnp.New(x.Switch, x.TC)
	x.Operators = osnc.New(x.Switch, x.Portability, lidb.New(x.Switch, x.TC), emit)
	x.gateway, x.Dialogues, x.Data = media.New(x.Switch, emit), relation.New(x.Switch, x.TC), sdf.New(x.Switch)
	x.switching, x.Services = ssf.New(x.Switch, x.Dialogues, x.gateway), scf.New(x.Switch, x.Dialogues, x.Data)
	x.Links = rlt.New(x.Switch, x.gateway)
	x.Lines, x.transit = lines.New(x.Switch, x.TC, emit), transit.New(x.Switch, x.TC, x.gateway)
	x.switching.Lines, x.Lines.OnBusyOrIdle = x.Lines.Busy, x.switching.BusyOrIdleChanged
	x.Dialogues.Prompted = x.Secrets.Add
	x.Features = x.inOrder
	return x
}

// diverter keeps from the links what the engine sends to MF trunk groups and to the lines.
type diverter struct {
	Host
	exchange *Exchange
}

func (d diverter) Send(m mtp3.Message) {
	if !port.Reaches(m.DPC) || !d.exchange.inBand.Take(m) && !d.exchange.Lines.Take(m) {
		d.Host.Send(m)
	}
}

// Serves reports whether the node has a user part.
func (*Exchange) Serves(service mtp3.Service) bool {
	return service == mtp3.ISUP || service == mtp3.SCCP
}

// Load makes a policy the active one.
func (x *Exchange) Load(generation uint64, p *rules.Policy) {
	x.Switch.Load(generation, p)
	x.TC.Load(p)
	x.inBand.Load(p)
	x.Dialogues.Load(p)
	x.Services.Load(p)
	x.Links.Load(p)
	x.Lines.Load(p)
	x.settle()
}

// Recover takes up the stored calls and circuits.
func (x *Exchange) Recover(state store.State, policyOf func(generation uint64) *rules.Policy) error {
	defer x.settle()
	err := x.Switch.Recover(state, policyOf)
	if err == nil {
		x.Lines.Recovered(!state.SnapshotAt.IsZero())
	}
	return err
}

// Receive takes a message that is addressed to this node.
func (x *Exchange) Receive(m mtp3.Message) {
	if m.Service == mtp3.SCCP {
		x.TC.Receive(m)
	} else {
		x.Switch.Receive(m)
	}
	x.settle()
}

// Advance moves the clock.
func (x *Exchange) Advance(now engine.Instant) {
	for at, due := x.NextTimer(); due && at <= now; at, due = x.NextTimer() {
		x.Switch.Advance(at)
		x.settle()
	}
	x.Switch.Advance(now)
	x.settle()
}

// Synced says that the batch last taken is on disk.
func (x *Exchange) Synced() {
	x.Switch.Synced()
	x.settle()
}

// Command carries out a port's command, or says why it cannot.
func (x *Exchange) Command(name string, c port.Command) error {
	defer x.settle()
	if err := c.Normalize(); err != nil {
		return err
	}
	switch name, t := strings.ToUpper(name), x.Policy().Trunk(name); {
	case t != nil && t.MF:
		return x.inBand.Command(t, &c)
	case name == port.Media:
		return x.gateway.Command(&c)
	case name == port.Lines:
		return x.Lines.Command(&c)
	case name == port.Services:
		return x.Services.Command(&c)
	default:
		return x.Operators.Command(name, &c)
	}
}

// HasPort reports whether a node with a policy has a port of that name.
func HasPort(p *rules.Policy, name string) bool {
	isPosition := std.TOPSPOS.Find(p, strings.ToUpper(name)).Found()
	return isPosition || slices.Contains(port.Standing, strings.ToUpper(name)) || p.IsMF(name)
}

func (x *Exchange) settle() {
	x.Settle()
	x.Services.RequestRecycling()
	x.Settle()
}
