package conf

import (
	"reflect"
	"slices"
	"strings"
)

// Setting is one line of a help page.
type Setting struct {
	Key      string // dotted; "nodes[].work" in a list of sections, "nodes.NAME.work" in a map
	Default  string // empty if there is none
	Allowed  string // the choices or the range; empty if the type says it all
	Doc      string
	Required bool
}

// Describe lists the settings of a struct, or of the one that v points to,
// taking its values as the defaults.
func Describe(v any) []Setting {
	if value := reflect.Indirect(reflect.ValueOf(v)); value.Kind() == reflect.Struct {
		return describe(value, "", false, nil)
	}
	return nil
}

// describe lists the fields of v. The types around it end the recursion of a type that holds itself.
func describe(v reflect.Value, prefix string, all bool, around []reflect.Type) (settings []Setting) {
	around = append(around, v.Type())
	for _, f := range fieldsOf(v.Type()) {
		value, key := v.FieldByIndex(f.index), joinKey(prefix, f.key)
		required, inside := f.demands(all)
		inner, suffix := innermost(value)
		if !isGroup(f.typ) {
			setting := Setting{Key: key, Allowed: f.allowed(inner.Type()), Doc: f.doc, Required: required}
			if encoded, set, err := f.encode(value, &place{}); set && err == nil && !required {
				setting.Default = encoded.String()
			}
			settings = append(settings, setting)
		}
		if isGroup(inner.Type()) && !slices.Contains(around, inner.Type()) {
			settings = append(settings, describe(inner, key+suffix, inside, around)...)
		}
	}
	return settings
}

// innermost looks through pointers, lists and maps, and returns an element
// with its defaults and what its keys have after the field's.
func innermost(v reflect.Value) (_ reflect.Value, suffix string) {
	suffixes := map[reflect.Kind]string{reflect.Pointer: "", reflect.Slice: "[]", reflect.Map: ".NAME"}
	for {
		more, isContainer := suffixes[v.Kind()]
		switch {
		case !isContainer || isText(v.Type()):
			return v, suffix
		case v.Kind() == reflect.Pointer && !v.IsNil():
			v = v.Elem()
		default:
			v, suffix = fresh(v.Type().Elem()).Elem(), suffix+more
		}
	}
}

func (r rules) allowed(t reflect.Type) string {
	parts := slices.Clone(r.enum)
	if t.Kind() == reflect.Bool {
		parts = append(parts, "true", "false")
	}
	if r.bounds != nil {
		parts = append(parts, r.describeBounds())
	}
	if r.infinite {
		parts = append(parts, "or inf")
	}
	if isOrAuto(t) {
		parts = append(parts, "or auto")
	}
	if len(parts) > 0 && strings.HasPrefix(parts[0], "or ") {
		parts[0] = "a value " + parts[0]
	}
	return strings.Join(parts, ", ")
}
