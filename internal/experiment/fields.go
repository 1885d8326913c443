package experiment

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Field is one cell of a result as a row of CSV.
type Field struct{ Name, Value string }

// Scalars returns the result's numbers and digest under their JSON names. Every
// result has the same ones, in the same order; a missing value is empty.
func (r *Result) Scalars() (fields []Field) {
	for field, value := range reflect.ValueOf(r).Elem().Fields() {
		if !field.IsExported() {
			continue
		}
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if options != "" && value.Kind() == reflect.Pointer {
			continue
		}
		switch v := value.Interface().(type) {
		case int, int64, string:
			fields = append(fields, Field{name, fmt.Sprint(v)})
		case float64:
			fields = append(fields, Field{name, FormatFloat(v)})
		case *float64:
			if fields = append(fields, Field{Name: name}); v != nil {
				fields[len(fields)-1].Value = FormatFloat(*v)
			}
		}
	}
	return fields
}

// Details returns the result's maps as fields such as breakdown.idle and model.calls, after the interval if it has one.
func (r *Result) Details() (fields []Field) {
	if r.SecondsLow != nil {
		fields = []Field{{"seconds_low", FormatFloat(*r.SecondsLow)}, {"seconds_high", FormatFloat(*r.SecondsHigh)}}
	}
	for _, group := range []struct {
		name   string
		values map[string]float64
	}{{"breakdown", r.Breakdown}, {"hardware", r.Hardware}, {"model", r.Model}, {"tuned", r.Tuned}} {
		for _, key := range slices.Sorted(maps.Keys(group.values)) {
			fields = append(fields, Field{group.name + "." + key, FormatFloat(group.values[key])})
		}
	}
	return fields
}

// FormatFloat writes x with the fewest digits that read back exactly.
func FormatFloat(x float64) string {
	if x == float64(int64(x)) {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
