// Package serviceport is the one command of the port that starts tasks, and its released form.
package serviceport

import (
	"errors"

	"github.com/cordboard/cordboard/runtime/internal/port"
)

// Start starts a task, whose call.called is Number.
type Start struct{ Service, Number string }

// Decode reads a normalized command.
func Decode(c *port.Command) (Start, error) {
	if c.Verb != "start" {
		return Start{}, errors.New("this port takes only start")
	}
	return Start{Service: c.Service, Number: c.Number}, nil
}
