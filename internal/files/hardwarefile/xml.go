package hardwarefile

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

// element is one of XML, with its line.
type element struct {
	name       string
	line       int
	attributes map[string]string
	children   []*element
}

// readXML returns the element that begins where start matches outside a comment. What follows it does not count.
func (f *File) readXML(text []byte, start *regexp.Regexp) (*element, error) {
	const deepest = 100
	blanked := xmlComment.ReplaceAllFunc(text, func(comment []byte) []byte { return bytes.Repeat([]byte("\n"), bytes.Count(comment, []byte("\n"))) })
	at := start.FindIndex(blanked)
	if at == nil {
		return nil, f.errorf(0, "all of it is a comment")
	}
	before, decoder := bytes.Count(blanked[:at[0]], []byte("\n")), xml.NewDecoder(bytes.NewReader(blanked[at[0]:]))
	for open := []*element{}; ; {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if syntax := (*xml.SyntaxError)(nil); errors.Is(err, io.EOF) || errors.As(err, &syntax) && strings.Contains(syntax.Msg, "unexpected EOF") {
			return nil, f.errorf(before+line, "the file is cut short: it ends before its XML does; copy it again")
		} else if syntax != nil {
			return nil, f.errorf(before+syntax.Line, "the XML is damaged: %s", syntax.Msg)
		} else if err != nil {
			return nil, f.errorf(before+line, "the XML is damaged: %v", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			e := &element{name: token.Name.Local, line: before + line, attributes: map[string]string{}}
			for _, a := range token.Attr {
				e.attributes[a.Name.Local] = strings.TrimSpace(a.Value)
			}
			if len(open) > deepest {
				return nil, f.errorf(e.line, "the XML is nested more than %d deep, which no machine's is", deepest)
			} else if len(open) > 0 {
				open[len(open)-1].children = append(open[len(open)-1].children, e)
			}
			open = append(open, e)
		case xml.EndElement:
			if len(open) == 1 {
				return open[0], nil
			}
			open = open[:len(open)-1]
		}
	}
}

var xmlComment = regexp.MustCompile(`(?s)<!--.*?-->`)

// all yields the elements of a name below e, in order.
func (e *element) all(name string) iter.Seq[*element] {
	return func(yield func(*element) bool) { e.visit(name, yield) }
}

func (e *element) visit(name string, yield func(*element) bool) bool {
	for _, child := range e.children {
		if child.name == name && !yield(child) || !child.visit(name, yield) {
			return false
		}
	}
	return true
}

func (f *File) badAttribute(e *element, key, remedy string) error {
	return &input.Error{File: f.Path, Line: e.line, Key: key, Problem: input.Quote(e.attributes[key]) + " is not " + remedy}
}

// whole returns an attribute, or zero if it is absent.
func (f *File) whole(e *element, key string) (int64, error) {
	text, given := e.attributes[key]
	n, err := strconv.ParseInt(text, 10, 64)
	if given && err != nil {
		return 0, f.badAttribute(e, key, "a whole number")
	}
	return n, nil
}
