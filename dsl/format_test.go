package dsl

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

func format(t *testing.T, text string) string {
	t.Helper()
	formatted, err := Format(&File{Name: "p.cord", Text: text})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return formatted
}

func TestFormatGivesTheCanonicalForm(t *testing.T) {
	const typed = `

# about A
TRUNK A {
 DPC 1-1-2
 cics 1..24 ,30
}
trunk B { dpc 1-1-3 # east
}
table OFRT { RTE rtelist
1 [A,B   delete 3] # first


   # the rest
1000 [
   A , # inside
 ]  }
rule r at Analysed_Info { priority 2 when ( call.oli==27||call.called in [ "a  #","b" ] ) THEN set oli=0; then accept } # why
test "t" { A sends ACM ,ANM{cic 1};wait 1s
# the end
}
`
	const want = `# about A
trunk A { dpc 1-1-2  cics 1..24, 30 }

trunk B { # east
  dpc 1-1-3
}

table OFRT {
  rte   rtelist
  1     [A, B delete 3] # first

  # the rest
  1000  [A]             # inside
}

rule r at analysed_info { # why
  priority 2
  when (call.oli == 27 || call.called in ["a  #", "b"])
  then set oli = 0
  then accept
}

test "t" {
  A sends ACM, ANM { cic 1 }
  wait 1s
  # the end
}
`
	if got := format(t, typed); got != want {
		t.Errorf("got:\n%s", got)
	}
}

// meaning spells a syntax tree without its layout, and apart from the formatter.
func meaning(v reflect.Value, r *Reporter) string {
	squeeze := func(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), "")) }
	switch x := v.Interface().(type) {
	case int:
		return ""
	case bool:
		return fmt.Sprint(x)
	case Value:
		if x.Form == Listed {
			return meaning(reflect.ValueOf(x.Items()), r)
		}
		return fmt.Sprintf("%d%q", x.Form, x.Lower())
	case Raw:
		return squeeze(controls.ReplaceAllString(x.Expression(), " "))
	case Rows:
		if x.Body == nil {
			break
		}
		text := ""
		for row := range x.Body.Rows(r) {
			text += meaning(reflect.ValueOf(row), r)
		}
		return text
	}
	var parts []string
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			parts = append(parts, meaning(v.Elem(), r))
		}
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, meaning(v.Index(i), r))
		}
	default:
		for i := range v.NumField() {
			parts = append(parts, meaning(v.Field(i), r))
		}
	}
	return "(" + strings.Join(parts, " ") + ")"
}

// controls are blanks to the scanner.
var controls = regexp.MustCompile(`[\x00-\x1f]`)

func checkFormatting(t *testing.T, text string) string {
	t.Helper()
	formatted := format(t, text)
	before, r := parse(text)
	after, _ := parse(formatted)
	if meaning(reflect.ValueOf(before), r) != meaning(reflect.ValueOf(after), r) {
		t.Fatalf("the meaning changed:\n%s\nbecame:\n%s", text, formatted)
	}
	if again := format(t, formatted); again != formatted {
		t.Fatalf("formatting again changed:\n%s\nto:\n%s", formatted, again)
	}
	return formatted
}

func projectFiles(t *testing.T) (texts []string) {
	t.Helper()
	err := filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".cord" {
			return err
		}
		text, err := os.ReadFile(path)
		texts = append(texts, string(text))
		if format(t, string(text)) != string(text) {
			t.Errorf("%s is not formatted", path)
		}
		return err
	})
	if err != nil || len(texts) == 0 {
		t.Fatal(err)
	}
	return texts
}

var pieces = regexp.MustCompile(`"(\\.|[^"\n])*"|#.*| +|\n|.`)

// disturb changes a file's blanks at random and, if noted is not nil, adds comments and blank lines.
func disturb(random *rand.Rand, text string, noted *int) string {
	return pieces.ReplaceAllStringFunc(text, func(piece string) string {
		switch {
		case piece[0] == ' ':
			return []string{" ", "\t", "     "}[random.IntN(3)]
		case piece == "\n" && noted != nil && random.IntN(4) == 0:
			*noted++
			return []string{" # note }\n", "\n# note \"\n", "\n\n\n  # note '\n\n"}[random.IntN(3)]
		case piece == "{" && noted != nil && random.IntN(4) == 0:
			*noted++
			return "{ # note\n"
		}
		return piece
	})
}

func TestFormatIsCanonicalIdempotentAndKeepsMeaning(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for _, text := range projectFiles(t) {
		for range 3 {
			if got := checkFormatting(t, disturb(random, text, nil)); got != text {
				t.Fatalf("other blanks gave another form:\n%s", got)
			}
			noted := 0
			if got := checkFormatting(t, disturb(random, text, &noted)); strings.Count(got, "# note") != noted {
				t.Fatalf("of %d comments, some are lost:\n%s", noted, got)
			}
		}
	}
}

func TestFormatService(t *testing.T) {
	const untidy = "service  s{ KEY 1\nlet a=translate T[x]else{\n play 1 # why\n;retry}\ncompare a with b {\nless ,equal{}}}"
	const want = `service s {
  key 1
  let a=translate T[x] else {
    play 1 # why
    retry
  }
  compare a with b {
    less, equal { }
  }
}
`
	got, err := Format(&File{Name: "f", Text: untidy})
	if got != want {
		t.Errorf("%v:\n%s", err, got)
	}
}

func FuzzFormat(f *testing.F) {
	f.Add("service s {\nlet a = translate T[x] else { play 1 # why\nretry }\nif a==1&&\nb {connect 1,2} else if b { }\ncompare a with b {less ,equal{}}}")
	f.Add("service s { if a else||b { continue } }")
	f.Add("service s { compare a with \x00\x01b { } }")
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		_, err := Format(&File{Name: "p.cord", Text: text})
		if _, isSyntax := errors.AsType[Diagnostics](err); !isSyntax && err == nil {
			checkFormatting(t, text)
		}
	})
}
