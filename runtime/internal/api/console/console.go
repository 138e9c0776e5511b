// Package console holds the node's web console: plain modules that a browser runs as they are, and that
// speak only to the API.
package console

import (
	"cmp"
	"embed"
	"net/http"
	"path"
	"strings"
)

//go:embed static
var files embed.FS

// The system's own table of types may be wrong, and a browser then refuses a module.
var types = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8", ".svg": "image/svg+xml",
}

// Handler serves the page at /, and its parts under /console/.
func Handler() http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := cmp.Or(strings.TrimPrefix(strings.TrimPrefix(r.URL.Path, "/console"), "/"), "index.html")
		text, err := files.ReadFile("static/" + name)
		if err != nil {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", types[path.Ext(name)])
		_, _ = w.Write(text) // the browser has gone
	})
}
