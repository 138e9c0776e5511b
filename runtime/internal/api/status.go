package api

import (
	"time"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/observe/watch"
	"github.com/cordboard/cordboard/store"
)

// The routes that say how the node is.

func (s *Server) status() admin.Status { return s.node.Health.Status() }

func (s *Server) links() []admin.Link { return s.status().Links }

func (s *Server) trunks() []admin.TrunkGroup { return s.status().Trunks }

func (s *Server) history(r *request) (admin.History, error) {
	seconds := r.number("seconds", 300, 1, uint64(watch.HistorySpan/time.Second))
	if r.fault != nil {
		return admin.History{}, r.fault
	}
	return watch.Summarize(s.node.Health.History(), int64(seconds)), nil
}

func (s *Server) verifyStore(*request) (store.Verdict, error) { return s.node.Storage.VerifyStore() }
