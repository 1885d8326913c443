package conf

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"unicode"
	"unicode/utf8"

	"gopkg.in/yaml.v3"
)

// bare matches the numbers and bools that JSON writes without quotes.
var bare = regexp.MustCompile(`^(true|false|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?)$`)

func (v Value) isBare() bool { return !v.quoted && bare.MatchString(v.text) }

// MarshalJSON writes the keys in order. Quantities with a unit are strings.
func (s *Section) MarshalJSON() ([]byte, error) { return s.asValue().MarshalJSON() }

// UnmarshalJSON reads what MarshalJSON wrote.
func (s *Section) UnmarshalJSON(data []byte) error {
	parsed, err := Parse("settings", data)
	if err == nil {
		*s = *parsed
	}
	return err
}

// MarshalJSON writes v as it stands in its section.
func (v Value) MarshalJSON() ([]byte, error) { return v.appendJSON(nil), nil }

func (v Value) appendJSON(out []byte) []byte {
	switch {
	case v.section != nil:
		out = append(out, '{')
		for i, e := range v.section.entries {
			out = append(appendString(appendComma(out, i), e.key), ':')
			out = e.value.appendJSON(out)
		}
		return append(out, '}')
	case v.items != nil:
		out = append(out, '[')
		for i, item := range v.items {
			out = item.appendJSON(appendComma(out, i))
		}
		return append(out, ']')
	case v.isBare():
		return append(out, v.text...)
	}
	return appendString(out, v.text)
}

func appendComma(out []byte, i int) []byte {
	if i == 0 {
		return out
	}
	return append(out, ',')
}

func appendString(out []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // A string always marshals.
	for _, r := range string(quoted) {
		// JSON may hold raw control characters above U+001F, but YAML may not.
		if r <= 0xffff && !unicode.IsPrint(r) {
			out = fmt.Appendf(out, `\u%04x`, r)
		} else {
			out = utf8.AppendRune(out, r)
		}
	}
	return out
}

// MarshalYAML returns the keys in order as a *yaml.Node, with each list of scalars on one line.
func (s *Section) MarshalYAML() (any, error) { return s.asValue().node(), nil }

func (v Value) node() *yaml.Node {
	switch {
	case v.section != nil:
		mapping := &yaml.Node{Kind: yaml.MappingNode}
		for _, e := range v.section.entries {
			mapping.Content = append(mapping.Content, stringNode(e.key), e.value.node())
		}
		return mapping
	case v.items != nil:
		list := &yaml.Node{Kind: yaml.SequenceNode}
		for _, item := range v.items {
			list.Content = append(list.Content, item.node())
		}
		if !slices.ContainsFunc(list.Content, func(n *yaml.Node) bool { return n.Kind != yaml.ScalarNode }) {
			list.Style = yaml.FlowStyle
		}
		return list
	case v.isBare():
		return &yaml.Node{Kind: yaml.ScalarNode, Value: v.text}
	}
	return stringNode(v.text)
}

// fragile matches text that would not come back the same from a plain or block scalar.
var fragile = regexp.MustCompile(`^<<$|["\n\x{85}\x{2028}\x{2029}` + smartQuotes + wideSpaces + invisibleSpaces + `]`)

func stringNode(text string) *yaml.Node {
	node := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}
	if fragile.MatchString(text) {
		node.Style = yaml.DoubleQuotedStyle
	}
	return node
}
