// Package yamlfault finds the line and the cause of a syntax error in YAML or JSON.
//
// It is for text that the YAML library has refused, and decides nothing about what is
// valid. It knows the slips that people make, and passes over whatever else it meets.
package yamlfault

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

// The quotes of a word processor, and what to do about them.
const (
	SmartQuotes      = "“”„‘’«»"
	SmartQuoteRemedy = `replace the typographic quotes by plain ones (")`
)

// Fault is a syntax error.
type Fault struct {
	Line    int    // counted from 1
	Problem string // the cause, and the remedy
}

// scanner walks through the text. Its methods return the first fault in what they pass, or nil.
type scanner struct {
	text    string
	at      int
	anchors map[string]bool
	layout
}

var (
	// unprintable matches the characters that YAML forbids, beyond the ASCII controls.
	unprintable    = regexp.MustCompile(`[\x{7f}-\x{84}\x{86}-\x{9f}\x{fffe}\x{ffff}]`)
	documentMarker = regexp.MustCompile(`^(?:---|\.\.\.)(?:\s|$)`)
)

// foreignLines are lines of other languages, and of tools.
var foreignLines = []struct {
	pattern *regexp.Regexp
	problem string
}{
	{regexp.MustCompile(`^(?:<{7}|={7}|>{7})(?: |$)`), "this line marks a merge conflict; keep one version, and remove the marks"},
	{regexp.MustCompile("^```"), "this line is the fence of a Markdown code block; remove it"},
	{regexp.MustCompile(`^%YAML`), "twemu reads YAML 1.x, and takes one %YAML line, at the top; remove this one"},
	{regexp.MustCompile(`^(?://|/\*|;|%|-- )`), commentProblem},
	{regexp.MustCompile(`^<[?!\w]`), "this is XML or HTML; a YAML or JSON file is needed"},
}

const (
	commentProblem = "a comment begins with # in YAML, and JSON has none; change or remove this one"
	tabProblem     = "this line is indented with a tab, which YAML forbids; indent with spaces"
)

// Find returns the first fault in text, which has LF line ends, or nil if it knows of none.
func Find(text string) *Fault {
	s := &scanner{text: text, anchors: map[string]bool{}}
	if found := unprintable.FindStringIndex(text); found != nil {
		r, _ := utf8.DecodeRuneInString(text[found[0]:])
		return s.fault(found[0], "this line has the invisible character %U, which YAML forbids; type the line again, or if the file is in a legacy code page, save it as UTF-8", r)
	}
	for ; s.at < len(text); s.at += len(s.rest()) + 1 {
		if fault := s.line(); fault != nil {
			return fault
		}
	}
	return nil
}

// line scans from the start of a line, and stops on the line where its value ends.
func (s *scanner) line() *Fault {
	start, line := s.at, s.rest()
	content := strings.TrimLeft(line, " ")
	indent := len(line) - len(content)
	switch s.at += indent; {
	case content == "" || content[0] == '#' || s.last == blockText && indent > s.column():
		return nil
	case documentMarker.MatchString(line):
		s.at, s.layout = start+len("---"), layout{}
		return s.value()
	case strings.HasPrefix(line, "%TAG "):
		return nil
	case s.continuesText(indent):
		return s.textLine()
	case content[0] == '\t':
		return s.fault(start, tabProblem)
	}
	if fault := s.foreign(); fault != nil {
		return fault
	}
	return s.entries(start)
}

// foreign reports a line that is not meant as YAML. Some such lines are keys all the same.
func (s *scanner) foreign() *Fault {
	for _, f := range foreignLines {
		if line := s.rest(); f.pattern.MatchString(line) && !key.MatchString(line) {
			return s.fault(s.at, "%s", f.problem)
		}
	}
	return nil
}

// rest returns what is left of the current line.
func (s *scanner) rest() string { return s.restFrom(s.at) }

func (s *scanner) restFrom(at int) string {
	line, _, _ := strings.Cut(s.text[at:], "\n")
	return line
}

// take passes over a match of pattern, which is anchored at its start, and returns it.
func (s *scanner) take(pattern *regexp.Regexp) string {
	match := pattern.FindString(s.text[s.at:])
	s.at += len(match)
	return match
}

func (s *scanner) lineOf(at int) int { return 1 + strings.Count(s.text[:at], "\n") }

func (s *scanner) fault(at int, format string, args ...any) *Fault {
	return &Fault{s.lineOf(at), fmt.Sprintf(format, args...)}
}
