// Package api serves a node's HTTP interface: the routes under /api/v1, the metrics and the console.
//
// It decides who may ask for what, reads and checks requests, hides what a role may not see, and audits changes.
// It knows the node only through the interfaces in node.go, which runtime/node implements.
//
// A request passes through connections.go and guard.go to its row in routes.go, whose handler is in the file of
// its subject. A new route needs that row, a handler, and its entry in admin.OpenAPI. If it needs something new of
// the node, add a method to its subject's interface, or a new interface to Node.
package api
