package admin

import (
	"fmt"
	"net/url"
)

// Circuit describes one of a trunk group's.
type Circuit struct {
	CIC   uint16 `json:"cic"`
	State string `json:"state"`
	Call  uint64 `json:"call,omitempty"`
	// BlockedBy holds any of "hand", "policy" and "far end".
	BlockedBy []string `json:"blocked_by,omitempty"`
}

// Maintenance is something to do to circuits.
type Maintenance string

// The kinds of maintenance.
const (
	Block   Maintenance = "block"
	Unblock Maintenance = "unblock"
	Reset   Maintenance = "reset"
)

// CircuitChoice names circuits of a trunk group.
type CircuitChoice struct {
	// CICs is "all", or a list such as "1..24, 30".
	CICs string `json:"cics"`
	// Force allows a reset that ends calls.
	Force bool `json:"force,omitempty"`
}

// Circuits describes some of a trunk group's circuits.
func (c *Client) Circuits(trunk, cics string) ([]Circuit, error) {
	return get[[]Circuit](c, fmt.Sprintf("/trunks/%s/circuits?cics=%s", url.PathEscape(trunk), url.QueryEscape(cics)))
}

// Maintain blocks, unblocks or resets circuits, and describes them as they then are.
func (c *Client) Maintain(trunk string, what Maintenance, choice CircuitChoice) ([]Circuit, error) {
	return post[[]Circuit](c, fmt.Sprintf("/trunks/%s/%s", url.PathEscape(trunk), what), choice)
}
