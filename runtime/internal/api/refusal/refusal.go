// Package refusal has the errors with which a node or its API turns a request down.
package refusal

import (
	"fmt"
	"net/http"
)

// Error is a refusal with its own HTTP status. The API takes any other error for a conflict with the node's state.
type Error struct {
	Status int
	// Field is the part of the request that is at fault, if one is.
	Field   string
	Message string
}

func (e *Error) Error() string { return e.Message }

// ErrStopping answers what a node can no longer do.
var ErrStopping error = &Error{Status: http.StatusServiceUnavailable, Message: "the node is stopping"}

// BadField makes a sentence of a field's name and what is wrong with it.
func BadField(name, fault string) error {
	return &Error{Status: http.StatusBadRequest, Field: fmt.Sprintf("%.64s", name), Message: fmt.Sprintf("%.64s %.400s", name, fault)}
}

// InField blames an error on a field.
func InField(name string, err error) error {
	return &Error{Status: http.StatusBadRequest, Field: name, Message: fmt.Sprintf("%s: %.400s", name, err)}
}

// NotFound refuses a request that names what does not exist.
func NotFound(message string) error { return &Error{Status: http.StatusNotFound, Message: message} }

// Forbidden refuses one that its sender may not make.
func Forbidden(message string) error { return &Error{Status: http.StatusForbidden, Message: message} }

// TooOften refuses one that is over its sender's rate.
func TooOften(message string) error {
	return &Error{Status: http.StatusTooManyRequests, Message: message}
}
