package conf

import (
	"encoding"
	"reflect"
	"strings"
	"sync"

	"github.com/twemu/twemu/units"
)

// A field is one setting of a struct.
type field struct {
	key   string
	index []int // through embedded structs
	typ   reflect.Type
	rules
}

var fieldCache sync.Map // reflect.Type to []field

// fieldsOf returns the settings of a struct type, with embedded ones inline.
func fieldsOf(t reflect.Type) []field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]field)
	}
	var fields []field
	for i := range t.NumField() {
		switch f := t.Field(i); {
		case isInline(f):
			for _, inner := range fieldsOf(f.Type) {
				inner.index = append([]int{i}, inner.index...)
				if inner.inlineRequired == "" {
					inner.inlineRequired = f.Tag.Get("required")
				}
				fields = append(fields, inner)
			}
		case f.IsExported() && f.Tag.Get("key") != "" && f.Tag.Get("key") != "-":
			fields = append(fields, field{f.Tag.Get("key"), f.Index, f.Type, rulesOf(f.Tag)})
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

func isInline(f reflect.StructField) bool {
	return f.Anonymous && f.Type.Kind() == reflect.Struct && f.Tag.Get("key") == ""
}

// demands reports whether f must be given, and whether the keys inside it
// must. With all, keys are required unless tagged otherwise.
func (f field) demands(all bool) (itself, inside bool) {
	if f.inlineRequired != "" {
		all = f.inlineRequired == "true"
	}
	optional := f.typ.Kind() == reflect.Pointer
	switch f.required {
	case "true":
		return true, all || isGroup(f.typ) || optional
	case "false":
		return false, all && !isGroup(f.typ)
	}
	return all && !optional, all
}

var (
	sectionType = reflect.TypeFor[*Section]()
	valueType   = reflect.TypeFor[Value]()
	workType    = reflect.TypeFor[units.Work]()
)

func isText(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

func isOrAuto(t reflect.Type) bool {
	return t.PkgPath() == workType.PkgPath() && strings.HasPrefix(t.Name(), "OrAuto[")
}

// isGroup reports whether t is a struct that is written as a section of keys.
func isGroup(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t != valueType && !isOrAuto(t) && !isText(t)
}

// fresh returns a pointer to a new t that holds its defaults.
func fresh(t reflect.Type) reflect.Value {
	pointer := reflect.New(t)
	if withDefaults, ok := pointer.Interface().(interface{ SetDefaults() }); ok {
		withDefaults.SetDefaults()
	}
	return pointer
}

// addressable returns a copy of v on which pointer methods can be called.
func addressable(v reflect.Value) reflect.Value {
	clone := reflect.New(v.Type()).Elem()
	clone.Set(v)
	return clone
}
