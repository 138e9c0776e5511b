// Package mask hides subscribers' numbers, card numbers and PINs in text.
package mask

import (
	"context"
	"log/slog"
	"regexp"
	"strings"
)

var (
	// A number may have been typed with punctuation, or signalled with an ST after it.
	numbers = regexp.MustCompile(`\b\d{7,}F?\b|\b\d{3}\)?[-. ] ?\d{3}[-. ]\d{4}\b|\b\d{3}-\d{4}\b`)
	// Five octets can hold seven digits and their indicators.
	octets = regexp.MustCompile(`\b[0-9A-F]{2}( [0-9A-F]{2}){4,}\b`)
)

// Text hides the line of each number, and octets that could hold one. The area and office codes stay,
// since routing is by those.
func Text(text string) string {
	return numbers.ReplaceAllStringFunc(octets.ReplaceAllString(text, "(masked)"), hideLine)
}

func hideLine(number string) string {
	const lineDigits, mostShown = 4, 7
	shown := min(mostShown, len(DigitsOf(number))-lineDigits)
	return strings.Map(func(r rune) rune {
		if !isDigit(r) {
			return r
		}
		shown--
		if shown < 0 {
			return 'X'
		}
		return r
	}, number)
}

// Logs masks all the text that goes to a handler.
func Logs(next slog.Handler) slog.Handler { return handler{next} }

type handler struct{ slog.Handler }

func (h handler) Handle(ctx context.Context, r slog.Record) error {
	masked := slog.NewRecord(r.Time, r.Level, Text(r.Message), r.PC)
	r.Attrs(func(a slog.Attr) bool {
		masked.AddAttrs(attribute(a))
		return true
	})
	return h.Handler.Handle(ctx, masked)
}

func (h handler) WithAttrs(attributes []slog.Attr) slog.Handler {
	return handler{h.Handler.WithAttrs(all(attributes))}
}

func (h handler) WithGroup(name string) slog.Handler { return handler{h.Handler.WithGroup(name)} }

func all(attributes []slog.Attr) (masked []slog.Attr) {
	for _, a := range attributes {
		masked = append(masked, attribute(a))
	}
	return masked
}

func attribute(a slog.Attr) slog.Attr {
	switch value := a.Value.Resolve(); value.Kind() {
	case slog.KindGroup:
		return slog.GroupAttrs(a.Key, all(value.Group())...)
	case slog.KindString, slog.KindAny:
		if masked := Text(value.String()); masked != value.String() {
			return slog.String(a.Key, masked)
		}
	default:
	}
	return a
}
