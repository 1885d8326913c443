package units

import (
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode"

	"github.com/twemu/twemu/internal/files/input"
)

// A quantity is a table of units, which drives both reading and writing.
type quantity struct {
	example string
	zero    string // how zero is written
	units   []unit // of two that are equally neat, the later is written
	// ambiguity returns the readings of a name that has more than one.
	ambiguity func(name string) string
}

type unit struct {
	name    string
	size    float64 // in the type's own unit; a float64 holds each exactly
	written usage
}

// usage says for which numbers a unit is written. Every unit is read.
type usage int

const (
	never usage = iota
	ifWhole
	always
)

// parse returns the exact amount that text states, and the unit it used.
func (q quantity) parse(text string) (*big.Rat, unit, error) {
	text = strings.TrimSpace(text)
	number := strings.TrimRightFunc(text, func(r rune) bool { return !unicode.IsDigit(r) && r != '.' })
	name := strings.Join(strings.Fields(text[len(number):]), "")
	if !strings.ContainsAny(number, "0123456789") {
		return nil, unit{}, input.Errorf("%s is not a finite number with a unit; write it like %s", input.Quote(text), q.example)
	}
	amount, err := input.Exact(number)
	switch {
	case err != nil:
		return nil, unit{}, err
	case amount.Sign() < 0:
		return nil, unit{}, input.Errorf("%s is negative; give zero or more", input.Quote(text))
	case name == "" && amount.Sign() == 0:
		return amount, q.units[0], nil
	case name == "":
		return nil, unit{}, input.Errorf("%s needs a unit, as in %s (%s)", input.Quote(text), q.example, q.names())
	case q.ambiguity != nil && q.ambiguity(name) != "":
		return nil, unit{}, input.Errorf("%s is ambiguous; write %s", input.Quote(text), q.ambiguity(name))
	}
	for _, u := range q.units {
		if strings.EqualFold(u.name, name) {
			return amount.Mul(amount, new(big.Rat).SetFloat64(u.size)), u, nil
		}
	}
	return nil, unit{}, input.Errorf("%s has the unknown unit %s; use one of %s", input.Quote(text), input.Quote(name), q.names())
}

func (q quantity) names() string {
	var names []string
	for _, u := range q.units {
		names = append(names, u.name)
	}
	return strings.Join(names, ", ")
}

// read stores the amount that text states, unless it is bad.
func read[T ~int64 | ~float64](q quantity, text string, into *T) error {
	amount, _, err := q.parse(text)
	if err != nil {
		return err
	}
	return store(q, text, amount, into)
}

func store[T ~int64 | ~float64](q quantity, text string, amount *big.Rat, into *T) error {
	var value T
	var fits bool
	base := q.units[0]
	switch {
	case !isInteger[T]():
		nearest, _ := amount.Float64()
		value, fits = T(nearest), !math.IsInf(nearest, 0)
	case base.written == ifWhole && !amount.IsInt():
		return input.Errorf("%s is not a whole number of %s; round it", input.Quote(text), base.name)
	default:
		nearest := new(big.Int).Rsh(amount.Denom(), 1)
		nearest.Quo(nearest.Add(nearest, amount.Num()), amount.Denom())
		value, fits = T(nearest.Int64()), nearest.IsInt64()
	}
	switch {
	case !fits && isInteger[T]():
		return input.Errorf("%s is too large; the most is %s", input.Quote(text), write(q, int64(math.MaxInt64)))
	case !fits:
		return input.Errorf("%s is too large; give a value like %s", input.Quote(text), q.example)
	case value == 0 && amount.Sign() != 0:
		return input.Errorf("%s is too small to tell from zero; write 0, or at least 1%s", input.Quote(text), base.name)
	}
	*into = value
	return nil
}

func isInteger[T ~int64 | ~float64]() bool { return T(1)/2 == 0 }

// write returns value in the unit that takes the fewest digits. Reading the
// result gives exactly value.
func write[T ~int64 | ~float64](q quantity, value T) string {
	if value == 0 {
		return q.zero
	}
	digits := strconv.FormatInt(int64(value), 10)
	if !isInteger[T]() {
		size := math.Abs(float64(value))
		if digits = strconv.FormatFloat(float64(value), 'f', -1, 64); !(size >= 1e-6 && size < 1e21) {
			return strconv.FormatFloat(float64(value), 'g', -1, 64) + q.units[0].name
		}
	}
	amount, _ := new(big.Rat).SetString(digits)
	name := q.units[0].name
	for _, u := range q.units[1:] {
		scaled := new(big.Rat).Quo(amount, new(big.Rat).SetFloat64(u.size))
		if u.written == never || u.written == ifWhole && !scaled.IsInt() || math.Abs(float64(value)) < u.size {
			continue
		}
		places, _ := scaled.FloatPrec()
		if candidate := scaled.FloatString(places); countDigits(candidate) <= countDigits(digits) {
			digits, name = candidate, u.name
		}
	}
	return digits + name
}

func countDigits(number string) int { return len(number) - strings.Count(number, ".") }
