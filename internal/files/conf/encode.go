package conf

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
)

// Encode returns the settings of a struct, or of the one that v points to.
// Decoding them over the same defaults gives the same struct, floats exactly.
// What is unset is left out: nil, an empty list or map, a zero that the tags refuse.
func Encode(v any) (*Section, error) {
	value := reflect.Indirect(reflect.ValueOf(v))
	if value.Kind() != reflect.Struct && value.Kind() != reflect.Map {
		return nil, fmt.Errorf("conf: cannot encode %T, which is not a struct", v)
	}
	encoded, err := encode(value, &place{origin: "settings"})
	return encoded.section, err
}

func encode(v reflect.Value, where *place) (Value, error) {
	switch t := v.Type(); {
	case t == valueType:
		return v.Interface().(Value).clone(), nil
	case t == sectionType:
		return v.Interface().(*Section).Clone().asValue(), nil
	case isOrAuto(t) && v.FieldByName("Auto").Bool():
		return Value{place: where, text: "auto"}, nil
	case isOrAuto(t):
		return encode(v.FieldByName("Value"), where)
	case isText(t) && reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		text, err := addressable(v).Addr().Interface().(encoding.TextMarshaler).MarshalText()
		return Value{place: where, text: string(text), quoted: true}, err
	case t.Kind() == reflect.Pointer && !v.IsNil():
		return encode(v.Elem(), where)
	case t.Kind() == reflect.Slice:
		return encodeSlice(v, where)
	case t.Kind() == reflect.Struct:
		return encodeStruct(v, where)
	case t.Kind() == reflect.Map && t.Key().Kind() == reflect.String:
		return encodeMap(v, where)
	}
	text, err := formatScalar(v)
	return Value{place: where, text: text, quoted: v.Kind() == reflect.String}, err
}

func encodeSlice(v reflect.Value, where *place) (list Value, err error) {
	list = Value{place: where, items: make([]Value, v.Len())}
	for i := 0; i < v.Len() && err == nil; i++ {
		list.items[i], err = encode(v.Index(i), where.at(indexName(i), 0))
	}
	return list, err
}

func encodeStruct(v reflect.Value, where *place) (Value, error) {
	s := &Section{place: where}
	for _, f := range fieldsOf(v.Type()) {
		encoded, set, err := f.encode(v.FieldByIndex(f.index), where.at(f.key, 0))
		if err != nil {
			return Value{}, err
		}
		if set {
			s.put(f.key, encoded)
		}
	}
	return s.asValue(), nil
}

// encode returns the field's value v, and whether it is set at all.
func (f field) encode(v reflect.Value, where *place) (encoded Value, set bool, err error) {
	switch kind := v.Kind(); {
	case (kind == reflect.Pointer || f.typ == valueType) && v.IsZero(),
		(kind == reflect.Slice || kind == reflect.Map) && v.Len() == 0:
		return Value{}, false, nil
	}
	if encoded, err = encode(v, where); err != nil || !v.IsZero() || isGroup(f.typ) {
		return encoded, true, err
	}
	refusal := decode(encoded, addressable(v), f.rules, false)
	if errors.Is(refusal, errDeclaration) {
		return encoded, false, refusal
	}
	return encoded, refusal == nil, nil
}

func encodeMap(v reflect.Value, where *place) (Value, error) {
	s := &Section{place: where}
	keys := v.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int { return cmp.Compare(a.String(), b.String()) })
	for _, key := range keys {
		encoded, err := encode(v.MapIndex(key), where.at(key.String(), 0))
		if err != nil {
			return Value{}, err
		}
		s.put(key.String(), encoded)
	}
	return s.asValue(), nil
}

func formatScalar(v reflect.Value) (string, error) {
	switch {
	case v.Kind() == reflect.String:
		return v.String(), nil
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool()), nil
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10), nil
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10), nil
	case !v.CanFloat():
		return "", fmt.Errorf("%w: type %v", errDeclaration, v.Type())
	case math.IsInf(v.Float(), 1):
		return "inf", nil
	}
	notation := byte('g')
	if size := math.Abs(v.Float()); size >= 1e-6 && size < 1e15 {
		notation = 'f'
	}
	return strconv.FormatFloat(v.Float(), notation, -1, v.Type().Bits()), nil
}
