package api

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync/atomic"
	"time"
)

// WritePatience is how long a client may take nothing of its answer before it is dropped. Only tests change it.
var WritePatience = 30 * time.Second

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
	_ = c.control.SetWriteDeadline(time.Now().Add(WritePatience)) // a failure shows in the write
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
func (s *Server) send(w http.ResponseWriter, status int, r reply) {
	s.answers[status].Add(1)
	w.Header().Set("Content-Type", r.contentType)
	if r.filename != "" {
		w.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=%q", r.filename))
	}
	c := &client{w, http.NewResponseController(w)}
	w.WriteHeader(status)
	if err := r.write(c); err != nil {
		if r.contentType != "application/json" {
			s.log.Warn("a download or stream was cut short", "error", err)
		}
		panic(http.ErrAbortHandler)
	}
	_, _ = c.Write(nil) // for the time to send what is buffered
}
