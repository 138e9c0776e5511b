package api

import "github.com/cordboard/cordboard/runtime/internal/access"

// The API is tested through a whole node, in runtime/node. This is what those tests need of its insides.

// Routes gives who may use each pattern.
func Routes() map[string]string {
	all := map[string]string{}
	for _, r := range (&Server{keyring: &access.Keyring{}}).routes() {
		all[r.pattern] = string(r.who)
	}
	return all
}

// FreezeAllowances stops those of a token and of wrong tokens from filling again, so that a slow machine
// can use them up too.
func (s *Server) FreezeAllowances(token string) {
	const never = 1e-9
	s.keyring.Identify(token).Requests.SetLimit(never)
	s.guesses.SetLimit(never)
}

// LimitConnections makes the admin address's places few enough to fill on any machine.
func (s *Server) LimitConnections(holders, strangers int) {
	g := s.gate
	g.mu.Lock()
	defer g.mu.Unlock()
	g.holderPlaces = holders
	g.strangerPlaces = strangers
}

// Connections counts those that the admin address holds.
func (s *Server) Connections() int {
	g := s.gate
	g.mu.Lock()
	defer g.mu.Unlock()
	return len(g.holders) + g.strangerSum
}
