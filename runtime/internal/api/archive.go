package api

import (
	"maps"
	"sync"
	"weak"

	"github.com/cordboard/cordboard/rules"
)

// archive has the stored generations that have been compiled again, for as long as memory is not wanted.
// Under mu, one reader at a time compiles or compares; none of them holds up a reload.
type archive struct {
	mu       sync.Mutex
	compiled map[uint64]weak.Pointer[rules.Policy]
}

// policyOf returns any generation that is in use or stored.
func (s *Server) policyOf(number uint64) (*rules.Policy, error) {
	if p := s.node.Policies.InUse(number); p != nil {
		return p, nil
	}
	s.archive.mu.Lock()
	defer s.archive.mu.Unlock()
	if p := s.archive.compiled[number].Value(); p != nil {
		return p, nil
	}
	p, err := s.node.Policies.CompileStored(number)
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(s.archive.compiled, func(_ uint64, p weak.Pointer[rules.Policy]) bool { return p.Value() == nil })
	s.archive.compiled[number] = weak.Make(p)
	return p, nil
}
