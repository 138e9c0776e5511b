// Package pick has the conditional expression that encoders and tables of words keep wanting.
package pick

// If returns yes if the condition holds, and else no.
func If[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}
