package conf

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for text, want := range map[string]string{
		"\ufeffa: 1\r\nb:\r\n  c: 2\r\n":                "{a: 1, b: {c: 2}}",
		"a:\u00a01\nb:\n\u00a0\u00a0c: 2":               "{a: 1, b: {c: 2}}",
		"{\n\t\"a\":1,\n\t\"b\":{\n\t\t\"c\":2\n\t}\n}": "{a: 1, b: {c: 2}}",
		"%YAML 1.2\n---\na: 1":                          "{a: 1}",
		"# mine\n\n%YAML 1.2 # new\na: 1":               "{a: 1}",
		"%YAML 1.1\n---\na: '%YAML 1.2 '":               "{a: %YAML 1.2 }",
		"---\na: 1\n---\n# nothing\n":                   "{a: 1}",
		"“a”: ‘tw’\nb: '“kept”'":                        "{a: tw, b: “kept”}",
		"a: 30\xb5s # caf\xe9":                          "{a: 30µs}",
		"a: {mean: 1,5, grain: 2,5us}":                  "{a: {mean: 1,5, grain: 2,5us}}",
		"a: &x {p: 1, q: 2}\nb: {<<: *x, Q: 3}":         "{a: {p: 1, q: 2}, b: {Q: 3, p: 1}}",
		"a: {<<: [{p: 1}, {p: 2, q: 2}]}":               "{a: {p: 1, q: 2}}",
		`{"a": "x\/y\\/", "b": "\ud835\udecd\u00b5"}`:   `{a: x/y\/, b: 𝛍µ}`,
	} {
		equal(t, parse(t, text).asValue().String(), want)
	}
}

func TestParseNamesTheCause(t *testing.T) {
	bomb := "a0: &a0 [x, x]\n"
	for i := 1; i < 50; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i, i-1)
	}
	for text, want := range map[string]string{
		"a: 1\nb: 2\nA : 3":                     "f:3: A: is given twice, first on line 1",
		"a:\n  b:\nc: 1":                        "f:2: a.b: has no value",
		"# only\n":                              "f: has no settings",
		"a: 1\n---\na: 2":                       "f:2: a second document",
		"a:\n\tb: 1":                            "f:2: …tab",
		"a:\n  b: 1\n\n\n\tc: 1":                "f:5: …tab",
		"a: “x: y”":                             "f:1: …typographic quotes",
		"{“a”:1}":                               "typographic quotes",
		"a:1":                                   "space after the colon",
		"a: 1\nb:2\nc: 3":                       "f:2: …a colon and then a space",
		"a: {b:1}":                              "a colon and then a space",
		"%YAML 1.2\n---\na: 1\nb: \"C:\\data\"": "f:4: …Windows path",
		"- a":                                   "found a list",
		"a: [1, 2":                              "not valid YAML",
		"a: [0,5, 1]":                           "f:1: a: is ambiguous",
		"a: !include b":                         "tag !include",
		"[a]: 1":                                "a key must be a name",
		"a: {<<: 1}":                            "merges only sections",
		"a: &x [*x]":                            "inside its own anchor",
		bomb:                                    "limit of 1000000 values",
		"a: " + strings.Repeat("[", 20000):      "limit of 64 levels",
		strings.Repeat("- ", 70) + "a":          "limit of 64 levels",
		strings.Repeat("#", int(MostBytes)+1):   "limit of 16MiB",
	} {
		_, err := Parse("f", []byte(text))
		refused(t, err, want)
	}
}

func TestRead(t *testing.T) {
	t.Chdir(t.TempDir())
	_, err := Read("m.yaml")
	refused(t, err, "m.yaml: no such file")
	_, err = Read("C:\temp\new.yaml")
	refused(t, err, "Windows path")
	equal(t, os.WriteFile("m.yaml", []byte("\xff\xfe\n\x00a\x00:\x00 \x001\x00"), 0o600), nil)
	s, err := Read("m.yaml")
	equal(t, err, nil)
	refused(t, s.Errorf("a", "odd"), "m.yaml:2: a: odd")
}
