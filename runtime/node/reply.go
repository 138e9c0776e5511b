package node

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/runtime/admin"
)

// writePatience is how long a client may take nothing of its answer before it is dropped.
var writePatience = 30 * time.Second

// heartbeat is the longest that a stream is silent.
const heartbeat = 5 * time.Second

// handler does what a request asks, and returns how to answer it.
type handler func(*request) (reply, error)

type reply struct {
	contentType string
	filename    string // of a download
	write       func(*client) error
}

// answer adapts a function whose result is sent as JSON.
func answer[T any](handle func(*request) (T, error)) handler {
	return func(r *request) (reply, error) {
		result, err := handle(r)
		return jsonReply(result), err
	}
}

// always adapts one that needs nothing, and cannot fail.
func always[T any](get func() T) handler {
	return func(*request) (reply, error) { return jsonReply(get()), nil }
}

func jsonReply[T any](body T) reply {
	return reply{contentType: "application/json", write: func(c *client) error { return json.NewEncoder(c).Encode(body) }}
}

// streamReply is a line of JSON for each thing that happens, and an empty line when nothing has.
func streamReply(write func(*client) error) reply {
	return reply{contentType: "application/x-ndjson", write: write}
}

// client is where a reply is written. Only its own request's goroutine ever waits for it.
type client struct {
	w       io.Writer
	control *http.ResponseController
}

func (c *client) Write(b []byte) (int, error) {
	_ = c.control.SetWriteDeadline(time.Now().Add(writePatience)) // a failure shows in the write
	return c.w.Write(b)
}

// sendLines sends a stream's next lines at once. With none, it sends the empty one.
func sendLines[T any](c *client, lines []T) (err error) {
	if len(lines) == 0 {
		_, err = fmt.Fprintln(c)
	}
	for i := 0; i < len(lines) && err == nil; i++ {
		err = json.NewEncoder(c).Encode(lines[i])
	}
	return errors.Join(err, c.control.Flush())
}

// answerCounts counts the API's answers by their status.
type answerCounts [600]atomic.Uint64

// send breaks the connection on an error, so that a short download never looks whole.
func (a *api) send(w http.ResponseWriter, status int, r reply) {
	a.answers[status].Add(1)
	w.Header().Set("Content-Type", r.contentType)
	if r.filename != "" {
		w.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=%q", r.filename))
	}
	c := &client{w, http.NewResponseController(w)}
	w.WriteHeader(status)
	if err := r.write(c); err != nil {
		if r.contentType != "application/json" {
			a.node.log.Warn("a download or stream was cut short", "error", err)
		}
		panic(http.ErrAbortHandler)
	}
	_, _ = c.Write(nil) // for the time to send what is buffered
}

// refusal is an error with its own status. Any other error is a conflict with the node's state.
type refusal struct {
	status         int
	field, message string
}

func (r *refusal) Error() string { return r.message }

// badField makes a sentence of a field's name and what is wrong with it.
func badField(name, fault string) error {
	return &refusal{http.StatusBadRequest, fmt.Sprintf("%.64s", name), fmt.Sprintf("%.64s %.400s", name, fault)}
}

// inField blames an error on a field.
func inField(name string, err error) error {
	return &refusal{http.StatusBadRequest, name, fmt.Sprintf("%s: %.400s", name, err)}
}

func notFound(message string) error  { return &refusal{http.StatusNotFound, "", message} }
func forbidden(message string) error { return &refusal{http.StatusForbidden, "", message} }
func tooOften(message string) error  { return &refusal{http.StatusTooManyRequests, "", message} }

var errStopping = &refusal{http.StatusServiceUnavailable, "", "the node is stopping"}

func (a *api) refuse(w http.ResponseWriter, err error) {
	status, problem := problemOf(err)
	if status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	a.send(w, status, jsonReply(problem))
}

func describeSize(octets int64) string {
	switch {
	case octets >= 1<<30:
		return fmt.Sprintf("%d GiB", octets>>30)
	case octets >= 1<<20:
		return fmt.Sprintf("%d MiB", octets>>20)
	}
	return fmt.Sprintf("%d KiB", octets>>10)
}

func problemOf(err error) (int, admin.Problem) {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return http.StatusRequestEntityTooLarge, admin.Problem{Field: "body", Message: "body too large: this request's limit is " + describeSize(tooLarge.Limit)}
	}
	if faults, ok := errors.AsType[dsl.Diagnostics](err); ok {
		what := "the policy"
		if errors.Is(err, errInFile) {
			what = "the file"
		}
		return http.StatusUnprocessableEntity, admin.Problem{Message: what + " has errors, and nothing was changed", Diagnostics: faults}
	}
	if r, ok := errors.AsType[*refusal](err); ok {
		return r.status, admin.Problem{Field: r.field, Message: r.message}
	}
	return http.StatusConflict, admin.Problem{Message: err.Error()}
}
