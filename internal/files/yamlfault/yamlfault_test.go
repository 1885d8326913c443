package yamlfault

import (
	"errors"
	"io"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"
)

func refusal(text string) error {
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		if err := decoder.Decode(new(yaml.Node)); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// sound is valid, and has what a careless search would take for faults.
const sound = `# it's a "comment: [
text: |
  "open: [
  	@ tab
folded: one 'two
  - three "
url: http://x/y#z # a: b
path: C:\data\it's.csv
'k: 1': "two
  lines \" \\ \u00b5"
base: &b {p: 'it''s', "q":[1, 2,], r: a:b, # }
  s: two
    lines}
list:
- *b
- - x
  - &c y: 1
    z: *c
-
  !!str w
? long key
: value
`

var faults = []struct {
	text string
	line int
	want string
}{
	{`a: "C:\data\x.csv"`, 1, `\d is no valid escape here; in double quotes a backslash`},
	{`a: "C:\Users\me"`, 1, `\U is no valid escape`},
	{`a: {name: "..\x.csv"}`, 1, `\x is no valid escape`},
	{"a: \"C:\\temp\\\"\nb: 1", 1, `the \" does not close the quotes`},
	{"a: \"one\nb: 2", 1, `the quote " that opens "one" is never closed`},
	{"a: 'one\nb: 2\nc: 'two'", 1, "never closed"},
	{"a: \"one”\nb: 2", 1, "typographic"},
	{"a: “x: y”", 1, "typographic"},
	{"a: 'it's'", 1, "apostrophe"},
	{`a: "5" pipe`, 1, `"pipe" follows the closing quote`},
	{"a: \"x\",\nb: 1", 1, "a comma follows"},
	{"a: [draft] of it", 1, "follows a complete value"},
	{"a: note: this", 1, "has a colon"},
	{"a: 1 b: 2", 1, "has a colon"},
	{"a: C:", 1, "has a colon"},
	{"a: @home", 1, "begins with @"},
	{"a: `x`", 1, "begins with `"},
	{"a: %5", 1, "begins with %"},
	{"a: *.csv", 1, "begins with *"},
	{"a: >10", 1, "begins with >"},
	{"a: & b", 1, "begins with &"},
	{"a: ?", 1, "begins with ?"},
	{"a: -", 1, "begins with -"},
	{"a: [1, @x]", 1, "begins with @"},
	{"a: [why?]", 1, "needs single quotes"},
	{"a: *none", 1, "no anchor &none"},
	{"a: - 1", 1, "a list cannot begin"},
	{"a: 1\nb\nc: 2", 2, `"b" has no key`},
	{"a:\n  b\n    c: 2", 2, `"b" has no key`},
	{"a: 1\nb:2\nc: 3", 2, "a colon and then a space"},
	{"a: 1\nb = 2\nc: 3", 2, "a colon and then a space"},
	{"a:\n  - x\n  -y\nb: 1", 3, "is no list item"},
	{"a: 1\n[b]\nc: 1", 2, "INI or TOML"},
	{"a: 1\n// note\nb: 2", 2, "a comment begins with #"},
	{"a: 1\n% note\nb: 2", 2, "a comment begins with #"},
	{"a: {\n \"b\": 1, // note\n \"c\": 2}", 2, "a comment begins with #"},
	{"a: 1\n<<<<<<< HEAD\nb: 2", 2, "merge conflict"},
	{"```yaml\na: 1", 1, "Markdown"},
	{"%YAML 2.0\n---\na: 1", 1, "YAML 1.x"},
	{"a: 1\nb: x\u0081", 2, "U+0081"},
	{"a: [1, 2\nb: 3\nc: [4]", 1, "the [ on this line is never closed"},
	{"a:\n  - {b: 1\n  - {b: 2}", 2, "the { on this line is never closed"},
	{"a: [1, 2}", 1, "close that with ]"},
	{"a: [1, 2]]", 1, "closes nothing"},
	{"a: {b:{c: 1}}", 1, `the colon after "b" needs a space`},
	{"a: [1,, 2]", 1, "a comma has no value"},
	{"a: {b: 1 c: 2}", 1, "a comma is missing"},
	{"a: {\n \"b\": 1,\n \"c\": 2\n \"d\": 3}", 4, "a comma is missing"},
	{"a: [\n - 1\n]", 2, `no "- "`},
	{"a:\n\tb: 1", 2, "tab"},
	{"a: 1\n  b: 2", 2, "indented deeper"},
	{"a:\n    b: 1\n    c: 1\n  d: 2", 4, "indented by 2"},
	{"a:\n  b: 1\n  - c", 3, "this list item is in line with the key"},
	{"a:\n  - b: 1\n  c: 2", 3, "is no item"},
}

func TestFaultsAreNamedWithTheirLine(t *testing.T) {
	for _, c := range faults {
		for _, above := range []string{"", sound} {
			text, line := above+c.text, c.line+strings.Count(above, "\n")
			if refusal(text) == nil {
				t.Errorf("%q is valid", c.text)
			}
			if got := Find(text); got == nil || got.Line != line || !strings.Contains(got.Problem, c.want) {
				t.Errorf("%q gives %+v, want line %d: %s", c.text, got, line, c.want)
			}
		}
	}
}

// Each character of a file is dropped in turn.
func TestAgreesWithTheLibraryOnDamagedFiles(t *testing.T) {
	const whole = `# A graph
about: "a, b" # c
nodes:
  a: {n: 4, work: {mean: 3us}}
  b:
    n: '2'
arcs:
  - {to: b, delay: [1, 2]}
  - to: a
    delay: 1
`
	for i := range whole {
		text := whole[:i] + whole[i+1:]
		if err, fault := refusal(text), Find(text); (err == nil) != (fault == nil) {
			t.Errorf("%q: the library says %v, and Find %+v", text, err, fault)
		}
	}
}

func FuzzFind(f *testing.F) {
	f.Add(sound)
	f.Add("--- a\n b: c")
	for _, c := range faults {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if fault := Find(text); fault != nil && (fault.Line < 1 || fault.Line > 1+strings.Count(text, "\n")) {
			t.Fatal(*fault)
		}
	})
}
