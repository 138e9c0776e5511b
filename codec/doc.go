// Package codec has a folder for each protocol. Each turns octets into messages and back, without
// allocating, and knows nothing of calls or policy.
package codec
