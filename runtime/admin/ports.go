package admin

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/cordboard/cordboard/runtime/internal/port"
)

type (
	// Command is an order from a position or an MF trunk group's gateway.
	Command = port.Command
	// Event is news for one.
	Event = port.Event
)

// Position is one that is logged in.
type Position struct {
	Name string `json:"name"`
	Call uint64 `json:"call,omitempty"`
}

// Command gives a port's command. A refusal is a *Problem.
func (c *Client) Command(port string, command Command) error {
	_, err := post[struct{}](c, "/ports/"+url.PathEscape(port)+"/commands", command)
	return err
}

// Events follows a port's events, from the one after a sequence number, until handle returns false.
func (c *Client) Events(port string, after uint64, handle func(Event) bool) error {
	return c.request(http.MethodGet, fmt.Sprintf("/ports/%s/events?after=%d", url.PathEscape(port), after), nil, func(body io.Reader) error {
		for stream := json.NewDecoder(body); ; {
			var e Event
			if err := stream.Decode(&e); err != nil || !handle(e) {
				return err
			}
		}
	})
}
