package yamlfault

import (
	"regexp"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

// layout is the sections and lists that indentation has opened.
type layout struct {
	open []level // the innermost last
	// last is the value of the latest key or item, and lastAt where it begins.
	last   valueKind
	lastAt int

	hasExplicitKeys bool
}

// level is a section of keys, or a list, whose entries begin in one column.
type level struct {
	column int
	isList bool
	at     int // of its latest entry
}

type valueKind uint8

const (
	awaited   valueKind = iota // it may follow on a deeper line
	closed                     // it is in quotes or brackets, or an alias
	plainText                  // it may go on in deeper lines
	bareText                   // the same, with no key before it on its line
	blockText                  // all deeper lines belong to it
)

var (
	spaces = regexp.MustCompile(`^[ \t]*`)
	dash   = regexp.MustCompile(`^-(?:[ \t]+|(?m:$))`)
	// explicitKey matches the "? " and ": " with which a key and its value may each have a line.
	explicitKey = regexp.MustCompile(`^[?:](?:[ \t]+|(?m:$))`)
	key         = regexp.MustCompile(`^(?:[&!]\S*[ \t]+)*(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*'|[^\s"'\[\]{},#&!|>%@` + "`" + `](?:[ \t]*[^\s#]|#)*?)[ \t]*:(?:[ \t]|(?m:$))`)
	tightColon  = regexp.MustCompile(`^[\w.]+(?::\S|\s*[=：;])`)
	tightDash   = regexp.MustCompile(`^(?:-[^\s\d.-]|[–—•])`)
	iniSection  = regexp.MustCompile(`^\[+[\w. ]+\]+\s*$`)
)

const keylessColon = "a colon has no key before it; add the key"

// column returns that of the innermost level.
func (l *layout) column() int {
	if len(l.open) == 0 {
		return -1
	}
	return l.open[len(l.open)-1].column
}

// continuesText reports whether a line may be more of the plain text above it.
func (l *layout) continuesText(indent int) bool {
	return (l.last == plainText || l.last == bareText) && indent > l.column()
}

func (s *scanner) textLine() *Fault {
	line := s.rest()
	switch {
	case !key.MatchString(strings.TrimLeft(line, "\t")):
		return nil
	case line[0] == '\t':
		return s.fault(s.at, tabProblem)
	case s.last == bareText || len(s.open) == 0:
		return s.notAnEntry(s.lastAt)
	}
	return s.tooDeep()
}

// entries scans the dashes, the key and the value of the line that begins at start.
func (s *scanner) entries(start int) *Fault {
	for {
		at := s.at
		isItem := s.take(dash) != ""
		isKey := !isItem && s.take(explicitKey) == ""
		if !isKey && s.text[at] == ':' && !s.hasExplicitKeys {
			return s.fault(at, keylessColon)
		}
		s.hasExplicitKeys = s.hasExplicitKeys || !isKey && s.text[at] == '?'
		if isKey && s.take(key) == "" {
			return s.bareValue(at - start)
		}
		if fault := s.enter(level{at - start, isItem, at}); fault != nil {
			return fault
		}
		if s.last = awaited; isKey {
			s.noteAnchors(s.text[at:s.at])
			return s.value()
		}
	}
}

// bareValue scans a value that has no key before it.
func (s *scanner) bareValue(column int) *Fault {
	if at := s.at; s.last != awaited || column <= s.column() {
		if first := s.text[at]; first == '"' || first == '\'' {
			if fault := s.value(); fault != nil {
				return fault
			}
		}
		return s.notAnEntry(at)
	}
	fault := s.value()
	if s.last == plainText {
		s.last = bareText
	}
	return fault
}

// enter checks that a key or an item fits the levels above it.
func (s *scanner) enter(entry level) *Fault {
	// A list may stand in the same column as the key whose value it is.
	n := len(s.open)
	underKey := n > 0 && entry.isList && !s.open[n-1].isList && entry.column == s.column()
	switch {
	case s.last == awaited && (entry.column > s.column() || underKey):
		s.open = append(s.open, entry)
		return nil
	case n == 0:
		return s.notAnEntry(s.lastAt)
	case entry.column > s.column():
		return s.tooDeep()
	}
	var deeper level
	for ; n > 0 && s.open[n-1].column > entry.column; n-- {
		deeper = s.open[n-1]
	}
	if n > 1 && !entry.isList && s.open[n-2].column == entry.column {
		n--
	}
	switch {
	case n == 0 || s.open[n-1].column != entry.column:
		return s.fault(entry.at, "this line is indented by %d and line %d by %d, and no entry above lines up with it; check the indentation of both",
			entry.column, s.lineOf(deeper.at), deeper.column)
	case s.open[n-1].isList == entry.isList:
		s.open = append(s.open[:n-1], entry)
		return nil
	case entry.isList:
		return s.fault(entry.at, `this list item is in line with the key on line %d, which has a value already; remove the "- ", or check the indentation`, s.lineOf(s.open[n-1].at))
	}
	return s.fault(entry.at, `this line is in line with the list item on line %d, but is no item; begin it with "- ", or check the indentation`, s.lineOf(s.open[n-1].at))
}

func (s *scanner) tooDeep() *Fault {
	return s.fault(s.at, "this line is indented deeper than the entry on line %d, which has a value already; check the indentation of both", s.lineOf(s.open[len(s.open)-1].at))
}

// notAnEntry explains text that stands where a key or a list item must.
func (s *scanner) notAnEntry(at int) *Fault {
	text := s.restFrom(at)
	switch quoted := input.Quote(text); {
	case iniSection.MatchString(text):
		return s.fault(at, `%s begins a section in INI or TOML; in YAML write "name:", and indent its keys below it`, quoted)
	case strings.IndexAny(text, "]}") == 0:
		return s.fault(at, "this %c closes nothing; remove it, or add the opening bracket", text[0])
	case strings.IndexAny(text, "[{") == 0:
		return s.fault(at, "%s belongs to no key; a file holds one section of keys, so give this a key or remove it", quoted)
	case tightDash.MatchString(text):
		return s.fault(at, `%s is no list item; begin one with a plain "-" and then a space`, quoted)
	case tightColon.MatchString(text):
		return s.fault(at, `%s is no key and value; write "key: value", with a colon and then a space`, quoted)
	default:
		return s.fault(at, `%s has no key; write "key: value", with a colon and then a space, or begin a comment with #`, quoted)
	}
}
