package mask

import (
	"regexp"
	"strings"
)

// Card numbers and PINs are told by their digits, since a mistake can put them in any field.

const (
	// ShortestSecret is the length of a PIN.
	ShortestSecret = 4
	// mostInName is how many digits a name may have and still not be a PIN with one key wrong.
	mostInName = 2
)

var (
	// The last form is an inward operator's code, such as 312121.
	telephoneNumber = regexp.MustCompile(`^(\d{0,3}|[01]?\d{7}|[01]?\d{10}|011\d{7,15}|\d{3}(\d{3})?1\d1)$`)
	digitRuns       = regexp.MustCompile(`\d{4,}`)
	// typedDigits may have punctuation between them, as 312 555-0177 7391 has.
	typedDigits = regexp.MustCompile(`\d([ .()#*-]*\d)*`)
	// A quotation may have lost its end, where a long text was cut.
	quotations = regexp.MustCompile(`"(\\.|[^"\\])*("|$)`)
)

// IsTelephoneNumber reports whether digits have a form in which calls are dialled. No PIN has, and no card
// with its PIN.
func IsTelephoneNumber(digits string) bool { return telephoneNumber.MatchString(digits) }

// HasCheckDigit reports whether a card's number ends in its Luhn digit (E.118).
func HasCheckDigit(digits string) bool {
	sum := 0
	for at := range len(digits) {
		digit := int(digits[len(digits)-1-at] - '0')
		if digit > 9 {
			return false
		}
		digit *= 1 + at%2
		sum += digit%10 + digit/10
	}
	return sum%10 == 0
}

// IsName reports whether a text has too few digits to hold a secret.
func IsName(text string) bool { return len(DigitsOf(text)) <= mostInName }

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// DigitsOf leaves out all that is no digit.
func DigitsOf(text string) string {
	return replaceIf(text, func(r rune) bool { return !isDigit(r) }, -1)
}

// Crossed puts an X for each digit.
func Crossed(text string) string { return replaceIf(text, isDigit, 'X') }

// Zeroed puts a 0 for each digit, which leaves a number that a test can send.
func Zeroed(text string) string { return replaceIf(text, isDigit, '0') }

func replaceIf(text string, unwanted func(rune) bool, with rune) string {
	return strings.Map(func(r rune) rune {
		if unwanted(r) {
			return with
		}
		return r
	}, text)
}

// Word crosses out the digits of a word that is not known to be harmless, unless it is too short of them to be a secret.
func Word(text string) string {
	if IsName(text) {
		return text
	}
	return Crossed(text)
}

// Runs replaces each run of digits that is long enough to be a secret.
func Runs(text string, replace func(run string) string) string {
	return digitRuns.ReplaceAllStringFunc(text, replace)
}

// Values crosses out what an error's text may repeat of a secret, wherever that came from.
func Values(text string) string { return crossOut(text, func(string) bool { return true }) }

// Echoes is Values for an error about some input. Figures that are not from the input, such as limits, stay.
func Echoes(text, input string) string {
	given := DigitsOf(input)
	return crossOut(text, func(digits string) bool { return strings.Contains(given, digits) })
}

func crossOut(text string, isDoubtful func(digits string) bool) string {
	return typedDigits.ReplaceAllStringFunc(QuotedDigits(text), func(typed string) string {
		digits := DigitsOf(typed)
		if len(digits) >= ShortestSecret && isDoubtful(digits) {
			return Crossed(typed)
		}
		return typed
	})
}

// QuotedDigits is Word for each quotation in a text.
func QuotedDigits(text string) string { return quotations.ReplaceAllStringFunc(text, Word) }

// Quotations hides all that a text quotes, for a secret that need not be digits.
func Quotations(text string) string { return quotations.ReplaceAllString(text, Hidden) }

// Hidden stands for a secret whose length is not told either.
const Hidden = "(hidden)"
