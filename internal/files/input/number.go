package input

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

const (
	longestNumber   = 400 // characters; any float64 fits without an exponent
	largestExponent = 999 // keeps exact arithmetic on a number cheap
)

// Exact reads a decimal number without rounding it. It takes a sign, an
// exponent, underscores between digits, and a decimal comma where that cannot
// be a thousands separator. Leading zeros mean nothing: 010 is ten.
func Exact(text string) (*big.Rat, error) {
	plain, err := plainDecimal(text)
	if err != nil {
		return nil, err
	}
	number, _ := new(big.Rat).SetString(plain)
	return number, nil
}

// Integer reads a whole number written as for [Exact], such as 1e6 or 1_000.
func Integer(text string) (*big.Int, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return big.NewInt(n), nil
	}
	number, err := Exact(text)
	if err != nil {
		return nil, err
	}
	if !number.IsInt() {
		return nil, Errorf("%s is not a whole number", Quote(text))
	}
	return number.Num(), nil
}

// Float reads a finite number written as for [Exact].
func Float(text string) (float64, error) {
	plain, err := plainDecimal(text)
	if err != nil {
		return 0, err
	}
	number, err := strconv.ParseFloat(plain, 64)
	if err != nil {
		return 0, Errorf("%s is too large; the most is %.3g", Quote(text), math.MaxFloat64)
	}
	return number, nil
}

// Infinity returns 1 or -1 if text spells an infinity, and otherwise 0.
func Infinity(text string) int {
	word, negative := strings.CutPrefix(strings.ToLower(strings.TrimSpace(text)), "-")
	switch strings.TrimPrefix(word, "+") {
	case "inf", ".inf", "infinity", "infinite", "∞":
		if negative {
			return -1
		}
		return 1
	}
	return 0
}

// plainDecimal rewrites a number in the syntax that strconv and big share.
func plainDecimal(text string) (string, error) {
	text = strings.TrimSpace(text)
	if len(text) > longestNumber {
		return "", Errorf("%s is too long for a number", Quote(text))
	}
	sign, mantissa, exponent := "", text, ""
	if text != "" && (text[0] == '-' || text[0] == '+') {
		sign, mantissa = text[:1], text[1:]
	}
	if e := strings.IndexAny(mantissa, "eE"); e >= 0 {
		mantissa, exponent = mantissa[:e], mantissa[e:]
	}
	whole, fraction, comma := strings.Cut(mantissa, ",")
	if !comma {
		whole, fraction, _ = strings.Cut(mantissa, ".")
	}
	if whole+fraction == "" || !isDigits(whole) || !isDigits(fraction) || comma && (whole == "" || fraction == "") {
		return "", notNumber(text)
	}
	if comma && exponent == "" && len(fraction) == 3 && len(whole) <= 3 && whole[0] != '0' {
		return "", Errorf("%s is ambiguous: the comma may be a decimal comma or separate thousands; write %s.%s or %[2]s%[3]s",
			Quote(text), sign+whole, fraction)
	}
	if exponent != "" {
		power, err := strconv.Atoi(exponent[1:])
		if err != nil {
			return "", notNumber(text)
		}
		if power < -largestExponent || power > largestExponent {
			return "", Errorf("the exponent of %s is out of range", Quote(text))
		}
	}
	return strings.ReplaceAll(sign+whole+"."+fraction+exponent, "_", ""), nil
}

// isDigits reports whether text has only digits, and underscores between them.
func isDigits(text string) bool {
	for i, c := range []byte(text) {
		if (c < '0' || c > '9') && (c != '_' || i == 0 || i == len(text)-1) {
			return false
		}
	}
	return true
}

func notNumber(text string) error {
	switch {
	case Infinity(text) != 0:
		return Errorf("%s is infinite; give a finite number", Quote(text))
	case strings.ContainsAny(text, ",' ") && strings.Trim(text, "0123456789.,' +-") == "":
		return Errorf("%s is not one number; write it without thousands separators, as in 1234567.5", Quote(text))
	}
	return Errorf("%s is not a number; write one such as 12, 0.5 or 1e6", Quote(text))
}
