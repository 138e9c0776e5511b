package admin

import (
	"context"
	"fmt"
	"net/url"

	"github.com/cordboard/cordboard/runtime/internal/port"
)

type (
	// Command is an order from a port.
	Command = port.Command
	// Event is news for one.
	Event = port.Event
)

// Position is one that is logged in.
type Position struct {
	Name string `json:"name"`
	Call uint64 `json:"call,omitempty"`
}

// PortState is what a position needs to know besides its events.
type PortState struct {
	Name     string `json:"name"`
	LoggedIn bool   `json:"logged_in"`
	Call     uint64 `json:"call,omitempty"`
	// Waiting counts the calls in all the queues.
	Waiting int `json:"waiting"`
}

// Positions lists those that are logged in.
func (c *Client) Positions() ([]Position, error) { return get[[]Position](c, "/positions") }

// Command gives a port's command. A refusal is a *Problem.
func (c *Client) Command(port string, command Command) error {
	_, err := post[struct{}](c, "/ports/"+url.PathEscape(port)+"/commands", command)
	return err
}

// Events follows a port's events, from the one after a sequence number, until handle returns false.
func (c *Client) Events(port string, after uint64, handle func(Event) bool) error {
	return follow(context.Background(), c, fmt.Sprintf("/ports/%s/events?after=%d", url.PathEscape(port), after), handle)
}
