package admin

import (
	"fmt"
	"net/url"

	"github.com/cordboard/cordboard/runtime/internal/access"
	"github.com/cordboard/cordboard/runtime/internal/audit"
)

type (
	// Role is "read-only", "operator" or "administrator".
	Role = access.Role
	// Grant is a token's Name and Role, and an operator's Ports.
	Grant = access.Grant
	// AuditEntry is one change, or one attempt at it.
	AuditEntry = audit.Entry
)

// NewToken is a grant with its token, which is shown only this once.
type NewToken struct {
	Grant
	Token string `json:"token"`
}

// Session tells a token's holder what it may do.
type Session struct {
	Name   string `json:"name"`
	Role   Role   `json:"role"`
	Office string `json:"office"`
	// Positions are those that it may work.
	Positions []string `json:"positions"`
	// Masked says that subscribers' numbers are masked.
	Masked bool `json:"masked"`
}

// Tokens lists the grants.
func (c *Client) Tokens() ([]Grant, error) { return get[[]Grant](c, "/tokens") }

// AddToken makes a token.
func (c *Client) AddToken(g Grant) (NewToken, error) { return post[NewToken](c, "/tokens", g) }

// Revoke ends a token.
func (c *Client) Revoke(name string) error { return c.remove("/tokens/" + url.PathEscape(name)) }

// Audit lists the latest changes, or the ports' latest commands, newest first.
func (c *Client) Audit(limit int, ports bool) ([]AuditEntry, error) {
	return get[[]AuditEntry](c, fmt.Sprintf("/audit?limit=%d&ports=%t", limit, ports))
}
