package dsl

import (
	"regexp"
	"strings"
)

var digitGroups = regexp.MustCompile(`^(?:\d+[- ]?)?(?:\(\d+\)[- ]?)?\d+(?:[- ]\d+)*$|^\d+(?:\.\d+){2,}$`)

// DigitGroups cuts a text such as 7992-7398 at its punctuation, for a caller who knows how many digits to
// expect. It returns nil for anything but groups of digits, and for a date or a decimal number.
func DigitGroups(text string) []string {
	typed := plainPunctuation(text)
	if !digitGroups.MatchString(typed) || date.MatchString(strings.ReplaceAll(typed, " ", "-")) {
		return nil
	}
	return strings.FieldsFunc(typed, func(r rune) bool { return r < '0' || r > '9' })
}
