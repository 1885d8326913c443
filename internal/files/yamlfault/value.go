package yamlfault

import (
	"regexp"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

var (
	properties  = regexp.MustCompile(`^(?:(?:&[\w-]+|!!?[\w./-]*|!<\S+>)(?:[ \t]+|(?m:$)))+`)
	anchor      = regexp.MustCompile(`&([\w-]+)`)
	alias       = regexp.MustCompile(`^\*[\w-]+`)
	lineEnd     = regexp.MustCompile(`^[ \t]*(?:#|(?m:$))`)
	blockHeader = regexp.MustCompile(`^[|>][-+1-9]{0,2}[ \t]*(?:#|(?m:$))`)
	// reserved matches what plain text cannot begin with.
	reserved = regexp.MustCompile("^(?:[@`%,\\]}&*!|>]|[-?:](?:\\s|$))")

	singleQuoted = regexp.MustCompile(`^'(?:[^']|'')*'`)
	doubleQuoted = regexp.MustCompile(`(?s)^"(?:[^"\\]|\\.)*"`)
	goodEscapes  = regexp.MustCompile(`^(?:[^\\]|\\(?:[0abtnvfre "'\\N_LP\t\n]|x[[:xdigit:]]{2}|u[[:xdigit:]]{4}|U[[:xdigit:]]{8}))*`)
	// afterQuote matches what may follow a closing quote, in brackets or outside them.
	afterQuote = regexp.MustCompile(`^[ \t]*(?:[,\]}#]|(?m:$))`)
)

// value scans what follows a key or a dash.
func (s *scanner) value() *Fault {
	s.take(spaces)
	if s.noteAnchors(s.take(properties)); lineEnd.MatchString(s.rest()) {
		return nil
	}
	var fault *Fault
	s.last, s.lastAt = closed, s.at
	switch text := s.rest(); {
	case blockHeader.MatchString(text):
		s.last = blockText
		return nil
	case text[0] == '"' || text[0] == '\'':
		fault = s.quoted()
	case text[0] == '[' || text[0] == '{':
		fault = s.brackets()
	case alias.MatchString(text):
		fault = s.alias()
	case reserved.MatchString(text):
		return s.needsQuotes()
	default:
		s.last = plainText
		return s.plain()
	}
	if fault != nil || lineEnd.MatchString(s.rest()) {
		return fault
	}
	return s.trailing()
}

func (s *scanner) plain() *Fault {
	switch text := s.rest(); {
	case !key.MatchString(text):
		return nil
	case strings.IndexAny(text, SmartQuotes) == 0:
		return s.fault(s.at, "%s", SmartQuoteRemedy)
	default:
		return s.fault(s.at, "the value %s has a colon, which makes it a key; put text in single quotes, or give each key a line of its own", input.Quote(text))
	}
}

func (s *scanner) needsQuotes() *Fault {
	text := s.rest()
	if strings.HasPrefix(text, "- ") {
		return s.fault(s.at, "a list cannot begin on the line of its key; begin it on the next line, or write [a, b]")
	}
	return s.fault(s.at, "the value %s begins with %c, which has a meaning in YAML; put the value in single quotes, or remove that sign", input.Quote(text), text[0])
}

// trailing explains text after a value that is complete.
func (s *scanner) trailing() *Fault {
	s.take(spaces)
	switch text, opener := s.rest(), s.text[s.lastAt]; {
	case text[0] == ']' || text[0] == '}':
		return s.notAnEntry(s.at)
	case foreignComment.MatchString(text):
		return s.fault(s.at, commentProblem)
	case text[0] == ',':
		return s.fault(s.at, "a comma follows the value, outside any brackets; remove it, or write a list as [a, b]")
	case opener == '\'':
		return s.fault(s.at, "%s follows the closing quote; put the whole value in quotes, and write an apostrophe within them twice", input.Quote(text))
	case opener == '"':
		return s.fault(s.at, "%s follows the closing quote; put the whole value in single quotes, which may hold double ones", input.Quote(text))
	default:
		return s.fault(s.at, "%s follows a complete value; remove it, or put the whole value in single quotes", input.Quote(text))
	}
}

// quoted scans text in quotes, which may take several lines.
func (s *scanner) quoted() *Fault {
	start, pattern := s.at, singleQuoted
	isDouble := s.text[start] == '"'
	if isDouble {
		pattern = doubleQuoted
	}
	text := pattern.FindString(s.text[start:])
	// A quote that is left open is closed by the next value's opening one, and text follows that.
	isOpen := text == "" || strings.Contains(text, "\n") && !afterQuote.MatchString(s.text[start+len(text):])
	if isOpen {
		text = s.rest()
	}
	good := len(goodEscapes.FindString(text))
	switch {
	case isDouble && good < len(text)-1:
		return s.fault(start+good, `\%c is no valid escape here; %s`, []rune(text[good+1:])[0], input.BackslashRemedy)
	case isDouble && isOpen && strings.Contains(text, `\"`):
		return s.fault(start, `the \" does not close the quotes; %s`, input.BackslashRemedy)
	case isOpen && strings.ContainsAny(text, SmartQuotes):
		return s.fault(start, "%s", SmartQuoteRemedy)
	case isOpen:
		return s.fault(start, "the quote %c that opens %s is never closed; add the closing one", text[0], input.Quote(text[1:]))
	}
	s.at += len(text)
	return nil
}

func (s *scanner) noteAnchors(text string) {
	for _, match := range anchor.FindAllStringSubmatch(text, -1) {
		s.anchors[match[1]] = true
	}
}

func (s *scanner) alias() *Fault {
	if name := s.take(alias)[1:]; !s.anchors[name] {
		return s.fault(s.at, "*%s is an alias, but no anchor &%[1]s stands above it; add the anchor, or put the value in single quotes", name)
	}
	return nil
}
