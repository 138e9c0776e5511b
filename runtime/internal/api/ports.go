package api

import (
	"cmp"
	"time"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/observe/conceal"
)

// The routes of ports.

func (s *Server) positions() []admin.Position { return s.node.Ports.Positions() }

func (s *Server) portState(r *request) (admin.PortState, error) {
	name, err := s.node.Ports.Find(r.PathValue("port"))
	if err != nil {
		return admin.PortState{}, err
	}
	return s.node.Ports.State(name), nil
}

func (s *Server) command(r *request) (struct{}, error) {
	c, err := readUnnoted[admin.Command](r)
	if err != nil {
		return struct{}{}, err
	}
	err = s.node.Ports.Command(r.PathValue("port"), c)
	noteJSON(r, conceal.ForAudit(c, err == nil))
	return struct{}{}, err
}

func (s *Server) streamEvents(r *request) (reply, error) {
	name, err := s.node.Ports.Find(r.PathValue("port"))
	after := r.number("after", 0, 0, 1<<63)
	return streamReply(func(c *client) error {
		detach := s.node.Ports.Attach(name)
		defer detach()
		for r.Context().Err() == nil {
			due, news := s.node.Ports.EventsAfter(name, after)
			if err := sendLines(c, due); err != nil {
				return err
			}
			if len(due) > 0 {
				after = due[len(due)-1].Sequence
			}
			select {
			case <-news:
			case <-time.After(heartbeat):
			case <-r.Context().Done():
			}
		}
		return nil
	}), cmp.Or(err, r.fault)
}
