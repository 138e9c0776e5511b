package admin

import _ "embed"

// OpenAPI describes the API. A node serves it at /openapi.yaml.
//
//go:embed openapi.yaml
var OpenAPI string
