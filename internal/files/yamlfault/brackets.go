package yamlfault

import (
	"regexp"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

var (
	blanksAndComments  = regexp.MustCompile(`^(?:\s+|#.*)*`)
	colonBeforeBracket = regexp.MustCompile(`^:[\[{]`)
	foreignComment     = regexp.MustCompile(`^(?://\s|/\*)`)
	// plainInBrackets matches one line of unquoted text.
	plainInBrackets = regexp.MustCompile(`^(?:[ \t]*(?:[^\s,\[\]{}:#]|:[^\s,\[\]{}])#*)+`)
)

// bracket is a list or a section in brackets, and how far its current entry has come.
type bracket struct {
	at       int
	last     valueKind // awaited, closed or plainText
	lastAt   int
	hasColon bool
	wrapped  bool // plain text has run on into another line, so it cannot be a key
}

// brackets scans from an opening bracket to its closing one.
func (s *scanner) brackets() *Fault {
	open := []bracket{{at: s.at}}
	for s.at++; len(open) > 0; {
		b := &open[len(open)-1]
		if s.take(blanksAndComments); s.at == len(s.text) {
			return s.unclosed(b.at)
		}
		var fault *Fault
		switch c := s.text[s.at]; {
		case c == ']' || c == '}':
			if opener := s.text[b.at]; c != closerOf(opener) {
				return s.fault(s.at, "this %c meets the %c of line %d, which is still open; close that with %c", c, opener, s.lineOf(b.at), closerOf(opener))
			}
			open = open[:len(open)-1]
			s.at++
		case c == ',' && b.last == awaited && !b.hasColon:
			return s.fault(s.at, "a comma has no value before it; remove the comma, or add the value")
		case c == ',':
			*b = bracket{at: b.at}
			s.at++
		case b.last == plainText && colonBeforeBracket.MatchString(s.text[s.at:]):
			return s.fault(s.at, `the colon after %s needs a space after it`, input.Quote(s.text[b.lastAt:s.at]))
		case c == ':' && b.last != awaited:
			if b.hasColon || b.wrapped {
				return s.missingComma(open, b.lastAt)
			}
			b.hasColon, b.last = true, awaited
			s.at++
		case foreignComment.MatchString(s.text[s.at:]):
			return s.fault(s.at, commentProblem)
		case b.last == plainText && c != '[' && c != '{':
			b.wrapped, b.lastAt = true, s.at
			fault = s.plainInBrackets()
		case b.last != awaited:
			return s.missingComma(open, s.at)
		case c == '[' || c == '{':
			b.last, b.lastAt = closed, s.at
			open = append(open, bracket{at: s.at})
			s.at++
		case dash.MatchString(s.text[s.at:]) && s.leavesOpen(len(open)):
			return s.unclosed(b.at)
		default:
			fault = s.valueInBrackets(b)
		}
		if fault != nil {
			return fault
		}
	}
	return nil
}

func (s *scanner) valueInBrackets(b *bracket) *Fault {
	if text := s.take(properties); text != "" {
		s.noteAnchors(text)
		return nil
	}
	b.last, b.lastAt = closed, s.at
	switch text := s.text[s.at:]; {
	case text[0] == '"' || text[0] == '\'':
		return s.quoted()
	case alias.MatchString(text):
		return s.alias()
	case dash.MatchString(text):
		return s.fault(s.at, `a list in brackets has commas between its items, and no "- " before them`)
	case text[0] == ':':
		return s.fault(s.at, keylessColon)
	case explicitKey.MatchString(text):
		b.last = awaited
		s.at++
		return nil
	case reserved.MatchString(text):
		return s.needsQuotes()
	}
	b.last = plainText
	return s.plainInBrackets()
}

func (s *scanner) plainInBrackets() *Fault {
	at := s.at
	if text := s.take(plainInBrackets); text == "" || strings.Contains(text, "?") {
		return s.fault(at, "in brackets, a value with a ? or a : needs single quotes")
	}
	return nil
}

// missingComma explains two values in a row, of which the second begins at a position.
func (s *scanner) missingComma(open []bracket, at int) *Fault {
	switch text := s.restFrom(at); {
	case s.leavesOpen(len(open)):
		return s.unclosed(open[len(open)-1].at)
	case strings.IndexAny(text, SmartQuotes) == 0:
		return s.fault(at, "%s", SmartQuoteRemedy)
	default:
		return s.fault(at, "a comma is missing before or within %s; add it, or put a value that has a colon or brackets in single quotes", input.Quote(text))
	}
}

// leavesOpen reports whether the rest of the text has too few closing brackets for a depth.
func (s *scanner) leavesOpen(depth int) bool {
	count := func(sign string) int { return strings.Count(s.text[s.at:], sign) }
	return depth+count("[")+count("{") > count("]")+count("}")
}

func (s *scanner) unclosed(at int) *Fault {
	return s.fault(at, "the %c on this line is never closed; add the missing %c, or check that the file is not cut off", s.text[at], closerOf(s.text[at]))
}

func closerOf(opener byte) byte {
	if opener == '[' {
		return ']'
	}
	return '}'
}
