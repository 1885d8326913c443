package conf

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/twemu/twemu/units"
)

// rules are what a field's tags say about its values.
type rules struct {
	doc              string
	enum             []string
	bounds           []bound
	signed, infinite bool
	required         string // "true", "false" or unsaid
	inlineRequired   string // the same, said of the embedded struct that holds the field
}

type bound struct {
	phrase  string
	limit   string
	refused []int // results of comparing a value with the limit
}

func rulesOf(tag reflect.StructTag) rules {
	r := rules{
		doc:      tag.Get("doc"),
		signed:   tag.Get("signed") == "true",
		infinite: tag.Get("infinite") == "true",
		required: tag.Get("required"),
	}
	if choices := tag.Get("enum"); choices != "" {
		for choice := range strings.SplitSeq(choices, ",") {
			r.enum = append(r.enum, strings.TrimSpace(choice))
		}
	}
	for _, b := range []bound{
		{"at least", tag.Get("min"), []int{-1}},
		{"above", tag.Get("above"), []int{-1, 0}},
		{"at most", tag.Get("max"), []int{1}},
	} {
		if b.limit != "" {
			r.bounds = append(r.bounds, b)
			r.signed = r.signed || b.limit[0] == '-'
		}
	}
	return r
}

// check refuses a scalar, written as text, that is out of bounds.
func (r rules) check(value reflect.Value, text string) error {
	for _, b := range r.bounds {
		limit := reflect.New(value.Type()).Elem()
		if err := parseScalar(b.limit, limit, r); err != nil {
			return fmt.Errorf("%w: bound of a %v: %s", errDeclaration, value.Type(), err.Error())
		}
		for _, order := range compare(value, limit) {
			if slices.Contains(b.refused, order) {
				return fmt.Errorf("must be %s, not %s", r.describeBounds(), text)
			}
		}
	}
	if !r.signed && !isText(value.Type()) && slices.Contains(compare(value, reflect.Zero(value.Type())), -1) {
		return negative(text)
	}
	return nil
}

func (r rules) describeBounds() string {
	var parts []string
	for _, b := range r.bounds {
		parts = append(parts, b.phrase+" "+b.limit)
	}
	return strings.Join(parts, " and ")
}

// compare orders a value against a limit in each dimension that they share.
func compare(value, limit reflect.Value) []int {
	switch {
	case value.CanInt():
		return []int{cmp.Compare(value.Int(), limit.Int())}
	case value.CanUint():
		return []int{cmp.Compare(value.Uint(), limit.Uint())}
	case value.CanFloat():
		return []int{cmp.Compare(value.Float(), limit.Float())}
	case value.Type() == workType:
		return compareWork(value.Interface().(units.Work), limit.Interface().(units.Work))
	}
	return nil
}

// compareWork cannot weigh time against instructions without a machine, so a
// limit on one says nothing about the other. No work is less than any.
func compareWork(value, limit units.Work) (orders []int) {
	if value == (units.Work{}) || limit == (units.Work{}) {
		return []int{cmp.Or(cmp.Compare(value.Time, limit.Time), cmp.Compare(value.Instructions, limit.Instructions))}
	}
	if value.Time != 0 && limit.Time != 0 {
		orders = append(orders, cmp.Compare(value.Time, limit.Time))
	}
	if value.Instructions != 0 && limit.Instructions != 0 {
		orders = append(orders, cmp.Compare(value.Instructions, limit.Instructions))
	}
	return orders
}
