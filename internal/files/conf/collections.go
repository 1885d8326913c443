package conf

import (
	"reflect"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

func decodeSlice(v Value, out reflect.Value, r rules, all bool) error {
	switch {
	case v.items != nil && len(v.items) == 0 && (out.Len() > 0 || r.required == "true"):
		return v.Errorf("is an empty list; give at least one item")
	case strings.Contains(v.text, ","):
		return decodeCommaList(v, out, r, all)
	}
	return decodeItems(v.List(), out, r, all)
}

func decodeItems(items []Value, out reflect.Value, r rules, all bool) error {
	list := reflect.Zero(out.Type())
	for _, item := range items {
		element := fresh(out.Type().Elem()).Elem()
		if err := decode(item, element, r, all); err != nil {
			return err
		}
		list = reflect.Append(list, element)
	}
	out.Set(list)
	return nil
}

// decodeCommaList reads a lone text with commas. It is a list (10us,90us) or
// one value (1,5us), whichever makes sense; a number that could be both is refused.
func decodeCommaList(v Value, out reflect.Value, r rules, all bool) error {
	var items []Value
	for part := range strings.SplitSeq(v.text, ",") {
		if part = strings.TrimSpace(part); part == "" {
			return v.Errorf("%s has an empty item; remove the stray comma", input.Quote(v.text))
		}
		// Nobody writes a list's item with a leading zero, as in 1,000 or 1,05.
		if len(items) > 0 && len(part) > 1 && part[0] == '0' && part[1] >= '0' && part[1] <= '9' {
			return decodeItems([]Value{v}, out, r, all)
		}
		items = append(items, Value{place: v.place, text: part})
	}
	asOne := addressable(out)
	oneErr, listErr := decodeItems([]Value{v}, asOne, r, all), decodeItems(items, out, r, all)
	element := out.Type().Elem()
	switch {
	case oneErr != nil:
		return listErr
	case listErr != nil:
		out.Set(asOne)
	case element.Kind() != reflect.String && element != valueType:
		return v.Errorf("%s is ambiguous; write %v for a list, or %s for one value",
			input.Quote(v.text), Value{items: items}, strings.Replace(v.text, ",", ".", 1))
	}
	return nil
}

func decodeMap(s *Section, out reflect.Value, r rules, all bool) error {
	t := out.Type()
	merged := reflect.MakeMap(t)
	defaultKeys := map[string]reflect.Value{}
	for key, element := range out.Seq2() {
		merged.SetMapIndex(key, element)
		defaultKeys[fold(key.String())] = key
	}
	for _, e := range s.entries {
		element := fresh(t.Elem()).Elem()
		key, hasDefault := defaultKeys[fold(e.key)]
		if hasDefault {
			element.Set(out.MapIndex(key))
		} else {
			key = reflect.ValueOf(e.key).Convert(t.Key())
		}
		if err := decode(e.value, element, r, all); err != nil {
			return err
		}
		merged.SetMapIndex(key, element)
	}
	out.Set(merged)
	return nil
}
