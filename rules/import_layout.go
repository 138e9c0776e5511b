package rules

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// headed lists the tables whose headings have most of the words, and the first among them. With exact,
// a word that a heading lacks may add to it, but not stand in place of another.
func (im *importer) headed(words []string, exact bool) (best []string) {
	most := 0
	for _, name := range sortedKeys(im.tables) {
		heading := im.tables[name].listing.heading
		known := len(slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !slices.Contains(heading, word) }))
		switch {
		case 2*known <= len(words) || !slices.Contains(heading, words[0]) || im.tables[name].isParameters:
		case exact && known < len(words) && known < len(heading) && 4*known < 3*len(words):
		case known > most:
			best, most = []string{name}, known
		case known == most:
			best = append(best, name)
		}
	}
	return best
}

func (im *importer) isHeading(words []string) bool {
	return !dsl.IsDigits(words[0]) && (words[0] == "PARMNAME" || len(im.headed(words, false)) > 0)
}

// looksLikeHeading tells the first line of a heading that no schema knows from a tuple.
func (im *importer) looksLikeHeading(words []string) bool {
	if t := im.tables[im.name]; t != nil && !im.parameters {
		if _, err := t.readTuple(words); err == nil {
			return false
		}
	}
	return len(words) > 2 && !slices.ContainsFunc(words, func(word string) bool { return !identifier.MatchString(word) })
}

func (im *importer) readHeading(l dsl.ListingLine) {
	switch candidates := im.headed(l.Words, true); {
	case slices.Contains(candidates, im.name) && (im.named || len(im.rowsOf(im.name).order) > 0 || len(candidates) == 1):
	case im.named && im.name != "" && im.tables[im.name] == nil: // a table that is named, and has no schema
	case l.Words[0] == "PARMNAME":
		im.name, im.parameters = "", true
	case len(candidates) == 0:
		im.enter("with the heading " + strings.Join(l.Words, " "))
	case len(candidates) == 1:
		im.enter(candidates[0])
	default:
		guess := candidates[max(0, slices.Index(candidates, "OFRT"))]
		im.enter(guess)
		im.note(l.Number, l.Number, false, fmt.Sprintf("this heading fits %s; it was read as %s, and --table can say otherwise", strings.Join(candidates, ", "), guess))
	}
}

// continues reports whether a line is the rest of the tuple before it. A wrapped line has no mark, and
// printed listings do not always indent it.
func (im *importer) continues(l dsl.ListingLine) bool {
	t := im.tables[im.name]
	if im.pending == nil || t == nil || im.parameters {
		return false
	}
	fits := func(words []string) bool {
		_, err := t.readTuple(words)
		return err == nil || errors.Is(err, errUnfinished)
	}
	_, alone := t.readTuple(l.Words)
	_, before := t.readTuple(im.pending.Words)
	indented, joined := l.Indent > im.pending.Indent, fits(slices.Concat(im.pending.Words, l.Words))
	switch {
	case alone == nil:
		return false
	case before == nil && len(im.pending.Words) > 0 && isEnd(im.pending.Words[len(im.pending.Words)-1]):
		return indented && joined
	}
	return joined || indented && !fits(im.pending.Words)
}
