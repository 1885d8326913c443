package conf

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

// A place is where a value was given. Places never change, so clones share them.
type place struct {
	origin string // a file, or the flag of an override
	line   int
	parent *place
	name   string // a key, or an index such as "[2]"
}

// at returns the place of something inside p that is given on the given line.
func (p *place) at(name string, line int) *place {
	return &place{origin: p.origin, line: line, parent: p, name: name}
}

func (p *place) key() string {
	if p == nil {
		return ""
	}
	return joinKey(p.parent.key(), p.name)
}

func (p *place) errorf(format string, args ...any) error {
	bad := &input.Error{Key: p.key(), Problem: fmt.Errorf(format, args...).Error()}
	if p != nil {
		bad.File, bad.Line = p.origin, p.line
	}
	return bad
}

func joinKey(prefix, name string) string {
	if prefix == "" || name == "" || name[0] == '[' {
		return prefix + name
	}
	return prefix + "." + name
}

func indexName(i int) string { return "[" + strconv.Itoa(i) + "]" }

// Value is a scalar, a list or a section, with the place where it was given.
type Value struct {
	place   *place
	text    string
	quoted  bool    // text is a string even if it looks like a number
	items   []Value // not nil for a list
	section *Section
}

// Scalar returns the text of v, if it is neither a list nor a section.
func (v Value) Scalar() (string, bool) { return v.text, v.items == nil && v.section == nil }

// Section returns v as a section, if it is one.
func (v Value) Section() (*Section, bool) { return v.section, v.section != nil }

// List returns the items of v. Anything but a list is a list of one.
func (v Value) List() []Value {
	if v.items == nil {
		return []Value{v}
	}
	return slices.Clone(v.items)
}

// Errorf returns bad input at the place of v.
func (v Value) Errorf(format string, args ...any) error { return v.place.errorf(format, args...) }

// String returns v on one line, for labels and help: 8, [1, 2] or {name: tw}.
func (v Value) String() string {
	var parts []string
	switch {
	case v.section != nil:
		for _, e := range v.section.entries {
			parts = append(parts, e.key+": "+e.value.String())
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case v.items != nil:
		for _, item := range v.items {
			parts = append(parts, item.String())
		}
		return "[" + strings.Join(parts, ", ") + "]"
	}
	return v.text
}

// shape names the kind of v for a message.
func (v Value) shape() string {
	switch {
	case v.section != nil:
		return "a section"
	case v.items != nil:
		return "a list"
	}
	return "the single value " + input.Quote(v.text)
}

func (v Value) clone() Value {
	if v.section != nil {
		v.section = v.section.Clone()
	}
	v.items = slices.Clone(v.items)
	for i, item := range v.items {
		v.items[i] = item.clone()
	}
	return v
}
