package conf

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Decode fills the struct that into points to, which already holds its
// defaults. The package comment lists the tags and types.
func (s *Section) Decode(into any) error { return s.decodeRoot(into, false) }

// DecodeAll is Decode with every key required unless it is tagged required:"false".
func (s *Section) DecodeAll(into any) error { return s.decodeRoot(into, true) }

func (s *Section) decodeRoot(into any, all bool) error {
	pointer := reflect.ValueOf(into)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return fmt.Errorf("conf: cannot decode into %T, which is not a pointer to a value", into)
	}
	return decode(s.asValue(), pointer.Elem(), rules{}, all)
}

// decode stores v in out. It never writes through a slice, map or pointer
// that out held before, since defaults may share those.
func decode(v Value, out reflect.Value, r rules, all bool) error {
	switch t := out.Type(); {
	case t == valueType:
		out.Set(reflect.ValueOf(v.clone()))
	case v.section == nil && (t == sectionType || isGroup(t) || t.Kind() == reflect.Map && !isText(t)):
		return v.Errorf("must be a section of keys and values, not %s%s", v.shape(), listKeys(t))
	case t == sectionType:
		out.Set(reflect.ValueOf(v.section.Clone()))
	case isOrAuto(t):
		return decodeOrAuto(v, out, r, all)
	case t.Kind() == reflect.Struct && v.section != nil && (isGroup(t) || len(fieldsOf(t)) > 0):
		return decodeStruct(v.section, out, all)
	case isText(t):
		return decodeScalar(v, out, r)
	case t.Kind() == reflect.Pointer:
		pointer := fresh(t.Elem())
		if !out.IsNil() {
			pointer.Elem().Set(out.Elem())
		}
		out.Set(pointer)
		return decode(v, pointer.Elem(), r, all)
	case t.Kind() == reflect.Slice:
		return decodeSlice(v, out, r, all)
	case t.Kind() == reflect.Map && t.Key().Kind() == reflect.String:
		return decodeMap(v.section, out, r, all)
	default:
		return decodeScalar(v, out, r)
	}
	return nil
}

func decodeOrAuto(v Value, out reflect.Value, r rules, all bool) error {
	auto := fold(v.text) == "auto"
	out.SetZero()
	out.FieldByName("Auto").SetBool(auto)
	if auto {
		return nil
	}
	err := decode(v, out.FieldByName("Value"), r, all)
	if bad, ok := errors.AsType[*Error](err); ok {
		bad.Problem += ` (or write "auto")`
	}
	return err
}

func decodeStruct(s *Section, out reflect.Value, all bool) error {
	fields := fieldsOf(out.Type())
	for _, e := range s.entries {
		key := fold(e.key)
		known := slices.ContainsFunc(fields, func(f field) bool { return fold(f.key) == key })
		if !known && (!s.versioned || key != formatKey) {
			return e.value.Errorf("unknown key%s%s", didYouMean(e.key, keysOf(fields)), listKeys(out.Type()))
		}
	}
	for _, f := range fields {
		var err error
		required, inside := f.demands(all)
		switch v := s.own(f.key); {
		case v != nil:
			err = decode(*v, out.FieldByIndex(f.index), f.rules, inside)
		case isGroup(f.typ): // Its own required keys and its Validate still apply.
			absent := &Section{place: s.place.at(f.key, s.place.line)}
			err = decodeStruct(absent, out.FieldByIndex(f.index), inside)
		case required:
			err = s.Errorf(f.key, "is missing; add it%s", f.hint())
		}
		if err != nil {
			return err
		}
	}
	return validate(s, out)
}

func (f field) hint() string {
	if f.doc == "" {
		return ""
	}
	return " (" + f.doc + ")"
}

// validate calls the Validate methods of a struct and of those it embeds,
// which its own would hide, and returns the first failure.
func validate(s *Section, out reflect.Value) (first error) {
	for i := range out.NumField() {
		if first == nil && out.Field(i).Kind() == reflect.Struct && isInline(out.Type().Field(i)) {
			first = validate(s, out.Field(i))
		}
	}
	if first != nil || !out.CanInterface() {
		return first
	}
	if checked, ok := out.Addr().Interface().(validator); ok {
		checked.Validate(func(key, problem string) {
			if first == nil {
				first = s.Errorf(key, "%s", problem)
			}
		})
	}
	return first
}

type validator interface {
	Validate(fail func(key, problem string))
}

func keysOf(fields []field) []string {
	var keys []string
	for _, f := range fields {
		keys = append(keys, f.key)
	}
	return keys
}

// listKeys ends a message with the keys of t, if it is a struct.
func listKeys(t reflect.Type) string {
	if t.Kind() != reflect.Struct {
		return ""
	}
	if len(fieldsOf(t)) == 0 {
		return " (there are no settings here)"
	}
	return " (the keys are " + strings.Join(keysOf(fieldsOf(t)), ", ") + ")"
}
