package conf

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Set applies an override such as ring.slots=12, creating the sections on the
// way. A value that starts with a bracket, brace or quote is YAML; any other
// is taken as it stands. Later errors about the key name origin.
func (s *Section) Set(dottedKey, value, origin string) error {
	v, err := ParseValue(dottedKey, value, origin)
	if err != nil {
		return err
	}
	return s.SetValue(dottedKey, v)
}

// ParseValue reads the value of an override, as Set does.
func ParseValue(dottedKey, value, origin string) (Value, error) {
	where := &place{origin: origin, name: strings.TrimSpace(dottedKey)}
	switch value = strings.TrimSpace(value); {
	case value == "":
		return Value{}, where.errorf("has no value; write KEY=VALUE")
	case !utf8.ValidString(dottedKey + value):
		return Value{}, where.errorf("is not UTF-8; check the terminal's encoding, or write us for µs")
	case !strings.ContainsAny(value[:1], `[{"'`):
		return Value{place: where, text: stripSmartQuotes(value)}, nil
	}
	return parseValue(where, value, false)
}

// Put gives v to key. Dots and brackets in key are part of its name.
func (s *Section) Put(key string, v Value) { s.put(key, v.clone()) }

// WithText returns other text from the same place as v.
func (v Value) WithText(text string) Value { return Value{place: v.place, text: text} }

// SetValue puts a copy of v at a dotted key, creating the sections on the way.
// The value keeps its place: errors about a study's level name the level's line.
func (s *Section) SetValue(dottedKey string, v Value) error {
	parts := strings.Split(strings.ReplaceAll(dottedKey, "[", "."), ".")
	if slices.ContainsFunc(parts, func(part string) bool { return fold(part) == "" }) ||
		len(parts) > maxDepth || len(dottedKey) > maxKeyLength {
		return v.Errorf("is not a key; write one such as workload.lps")
	}
	at, key := Value{place: s.place, section: s}, dottedKey
	for {
		next, first, rest := at.step(key)
		if next == nil && (at.section == nil || strings.Contains(key, "[")) {
			return v.Errorf("%s", cannotEnter(at, strings.TrimSuffix(dottedKey, key), key))
		}
		if next == nil {
			at.section.put(first, newSectionFor(v, strings.TrimSuffix(dottedKey, rest)))
			next = at.section.own(first)
		}
		if rest == "" {
			*next = v.clone()
			return nil
		}
		at, key = *next, rest
	}
}

// newSectionFor returns an empty section that exists only because v goes inside it.
func newSectionFor(v Value, key string) Value {
	where := &place{name: key}
	if v.place != nil {
		where.origin, where.line = v.place.origin, v.place.line
	}
	return Value{place: where, section: &Section{place: where}}
}

func cannotEnter(at Value, reached, rest string) string {
	switch rest = strings.TrimPrefix(rest, "."); {
	case at.section != nil:
		return "there is no list to index; give the whole list, as in [1, 2]"
	case at.items != nil:
		return reached + " is a list with no item " + rest + "; items are counted from 0"
	}
	return reached + " is " + at.shape() + ", so it has no key " + rest
}

// SetChild makes child, not a copy of it, the section at key. Dots in key are
// part of its name.
func (s *Section) SetChild(key string, child *Section) { s.put(key, child.asValue()) }

// Delete removes key, if it is given.
func (s *Section) Delete(key string) {
	at := s.asValue()
	next, first, rest := at.step(key)
	for next != nil && rest != "" {
		at = *next
		next, first, rest = at.step(rest)
	}
	if next == nil || at.section == nil {
		return
	}
	from := at.section
	gone := from.index[fold(first)]
	delete(from.index, fold(first))
	from.entries = slices.Delete(from.entries, gone, gone+1)
	for i, e := range from.entries {
		from.index[fold(e.key)] = i
	}
}

// Merge lays a copy of over on s. Sections are merged key by key; any other
// value replaces the one below it.
func (s *Section) Merge(over *Section) {
	if over == nil {
		return
	}
	s.versioned = s.versioned || over.versioned
	for _, e := range over.entries {
		if below := s.own(e.key); below != nil && below.section != nil && e.value.section != nil {
			below.section.Merge(e.value.section)
		} else {
			s.put(e.key, e.value.clone())
		}
	}
}
