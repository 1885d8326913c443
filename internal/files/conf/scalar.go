package conf

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

// errDeclaration marks a mistake in a struct's types or tags, which is not the user's.
var errDeclaration = errors.New("conf: badly declared setting")

func decodeScalar(v Value, out reflect.Value, r rules) error {
	text, ok := v.Scalar()
	if !ok {
		return v.Errorf("must be a single value, not %s", v.shape())
	}
	err := parseScalar(text, out, r)
	if err == nil {
		err = r.check(out, text)
	}
	if err != nil && !errors.Is(err, errDeclaration) {
		return v.Errorf("%v", err)
	}
	return err
}

// parseScalar reads text by the type of out, without regard to bounds.
func parseScalar(text string, out reflect.Value, r rules) error {
	switch {
	case isText(out.Type()):
		return out.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(strings.TrimSpace(text)))
	case out.Kind() == reflect.String:
		return parseString(text, out, r.enum)
	case out.Kind() == reflect.Bool:
		return parseBool(text, out)
	case out.CanInt() || out.CanUint():
		return parseInteger(text, out)
	case out.CanFloat():
		return parseFloat(text, out, r.infinite)
	}
	return fmt.Errorf("%w: type %v", errDeclaration, out.Type())
}

func parseString(text string, out reflect.Value, choices []string) error {
	if choices == nil {
		out.SetString(text)
		return nil
	}
	for _, choice := range choices {
		if fold(choice) == fold(text) {
			out.SetString(choice)
			return nil
		}
	}
	return fmt.Errorf("unknown choice %s%s (the choices are %s)",
		input.Quote(text), didYouMean(text, choices), strings.Join(choices, ", "))
}

func parseBool(text string, out reflect.Value) error {
	switch fold(text) {
	case "true", "yes", "on":
		out.SetBool(true)
	case "false", "no", "off":
		out.SetBool(false)
	default:
		return fmt.Errorf("must be true or false, not %s", input.Quote(text))
	}
	return nil
}

func parseInteger(text string, out reflect.Value) error {
	n, err := input.Integer(text)
	most := uint64(math.MaxUint64) >> (64 - out.Type().Bits())
	switch {
	case err != nil:
		return err
	case out.CanInt() && n.IsInt64() && !out.OverflowInt(n.Int64()):
		out.SetInt(n.Int64())
	case out.CanUint() && n.IsUint64() && !out.OverflowUint(n.Uint64()):
		out.SetUint(n.Uint64())
	case out.CanUint() && n.Sign() < 0:
		return negative(text)
	case out.CanInt():
		return fmt.Errorf("%s is out of range; its size must be at most %d", input.Quote(text), most/2)
	default:
		return fmt.Errorf("%s is out of range; it must be at most %d", input.Quote(text), most)
	}
	return nil
}

func parseFloat(text string, out reflect.Value, infinite bool) error {
	if sign := input.Infinity(text); sign != 0 && infinite {
		out.SetFloat(math.Inf(sign))
		return nil
	}
	x, err := input.Float(text)
	if err != nil {
		return err
	}
	if out.OverflowFloat(x) {
		return fmt.Errorf("%s is too large; the most is %.3g", input.Quote(text), math.MaxFloat32)
	}
	if x == 0 {
		x = 0 // Drops the sign of -0.
	}
	out.SetFloat(x)
	return nil
}

func negative(text string) error {
	return fmt.Errorf("%s is negative; give zero or more", input.Quote(text))
}
