package conf

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

// Error is the type of the errors that blame the settings.
type Error = input.Error

// Section is an ordered mapping that remembers where each key was given.
// A nil Section reads as an empty one.
type Section struct {
	place     *place
	entries   []entry
	index     map[string]int // of entries, by folded key
	versioned bool           // CheckFormat has claimed the key "format"
}

type entry struct {
	key   string
	value Value
}

// New returns an empty section whose errors name origin.
func New(origin string) *Section { return &Section{place: &place{origin: origin}} }

func (s *Section) asValue() Value {
	if s == nil || s.place == nil && s.entries == nil {
		s = New("")
	}
	return Value{place: s.place, section: s}
}

// fold returns the form in which keys are compared.
func fold(key string) string { return strings.ToLower(strings.Join(strings.Fields(key), "")) }

// own returns the value of key itself, with no regard to dots, or nil.
func (s *Section) own(key string) *Value {
	if i, ok := s.index[fold(key)]; ok {
		return &s.entries[i].value
	}
	return nil
}

// put adds or replaces key itself.
func (s *Section) put(key string, v Value) {
	if old := s.own(key); old != nil {
		*old = v
		return
	}
	if s.index == nil {
		s.index = map[string]int{}
	}
	s.index[fold(key)] = len(s.entries)
	s.entries = append(s.entries, entry{strings.TrimSpace(key), v})
}

// step takes the first part off a dotted key, and returns the value that it
// names in v, if any. Keys may have dots of their own: the longest one wins.
func (v Value) step(key string) (next *Value, first, rest string) {
	key = strings.TrimPrefix(key, ".")
	first = key
	for end := len(key); end > 0; end = strings.LastIndexAny(key[:end], ".[") {
		first, rest = key[:end], key[end:]
		if v.section != nil {
			next = v.section.own(first)
		} else if i, err := strconv.Atoi(strings.Trim(first, "[] ")); err == nil && i >= 0 && i < len(v.items) {
			next = &v.items[i]
		}
		if next != nil {
			break
		}
	}
	return next, first, rest
}

// follow goes along a dotted key as far as it exists, and returns what is left of it.
func (v Value) follow(key string) (Value, string) {
	for key != "" {
		next, _, rest := v.step(key)
		if next == nil {
			break
		}
		v, key = *next, rest
	}
	return v, strings.TrimPrefix(key, ".")
}

// Get returns the value of key.
func (s *Section) Get(key string) (Value, bool) {
	if v, missing := s.asValue().follow(key); missing == "" && key != "" {
		return v, true
	}
	return Value{}, false
}

// Has reports whether key is given.
func (s *Section) Has(key string) bool {
	_, ok := s.Get(key)
	return ok
}

// Child returns the section at key. It is part of s, not a copy.
func (s *Section) Child(key string) (*Section, bool) {
	v, _ := s.Get(key)
	return v.Section()
}

// Scalar returns the text at key, if that is neither a list nor a section.
func (s *Section) Scalar(key string) (string, bool) {
	v, given := s.Get(key)
	text, scalar := v.Scalar()
	return text, given && scalar
}

// List returns the items at key. Anything but a list is a list of one.
func (s *Section) List(key string) ([]Value, bool) {
	if v, ok := s.Get(key); ok {
		return v.List(), true
	}
	return nil, false
}

// Keys returns the keys in the order and letter case in which they were written.
func (s *Section) Keys() []string {
	var keys []string
	for _, e := range s.asValue().section.entries {
		keys = append(keys, e.key)
	}
	return keys
}

// Clone returns a copy that shares nothing changeable with s.
func (s *Section) Clone() *Section {
	clone := *s.asValue().section
	clone.entries, clone.index = slices.Clone(clone.entries), maps.Clone(clone.index)
	for i, e := range clone.entries {
		clone.entries[i].value = e.value.clone()
	}
	return &clone
}

// Errorf returns bad input in the form "file:line: key: problem". For a key
// that is not given, the line is that of the nearest section around it.
func (s *Section) Errorf(dottedKey, format string, args ...any) error {
	v, missing := s.asValue().follow(dottedKey)
	where := v.place
	if where == nil {
		where = &place{}
	}
	return where.at(missing, where.line).errorf(format, args...)
}

const formatKey = "format"

// CheckFormat refuses a file whose "format" is newer than current. A file
// without that key has format 1. Decode then ignores the key.
func (s *Section) CheckFormat(current int) error {
	v, ok := s.Get(formatKey)
	if !ok {
		return nil
	}
	version, err := input.Integer(v.text)
	if err != nil || version.Sign() <= 0 {
		return v.Errorf("must be the version of the file's format, such as %d, not %s", current, v.shape())
	}
	if !version.IsInt64() || version.Int64() > int64(current) {
		return v.Errorf("the file has format %s, but this twemu reads up to format %d; install a newer twemu", v.text, current)
	}
	s.versioned = true
	return nil
}
