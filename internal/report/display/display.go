// Package display writes numbers and users' text for people and spreadsheets.
package display

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Count writes a whole number with its thousands marked.
func Count(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Plural writes a count with its noun: "1 processor", "8 processors".
func Plural(n int, noun string) string {
	if n != 1 && strings.HasSuffix(noun, "s") {
		noun += "es"
	} else if n != 1 {
		noun += "s"
	}
	return Count(int64(n)) + " " + noun
}

// Number writes x to three significant digits, or in full if it is whole or large.
func Number(x float64) string {
	switch size := math.Abs(x); {
	case size < 1e15 && (size >= 99.95 || x == math.Trunc(x)):
		return Count(int64(math.Round(x)))
	case size >= 0.001 && size < 100:
		return strconv.FormatFloat(x, 'f', 2-int(math.Floor(math.Log10(size))), 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

// Percent writes a share.
func Percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

// Seconds writes a time in the unit that suits it.
func Seconds(s float64) string {
	for _, unit := range []string{"s", "ms", "µs"} {
		if s == 0 || math.Abs(s) >= 0.9995 {
			return Number(s) + " " + unit
		}
		s *= 1000
	}
	return Number(s) + " ns"
}

// Bandwidth writes bytes per second in the unit that suits them.
func Bandwidth(b float64) string {
	for _, unit := range []string{"B/s", "kB/s", "MB/s"} {
		if b < 999.5 {
			return Number(b) + " " + unit
		}
		b /= 1000
	}
	return Number(b) + " GB/s"
}

// Label turns a JSON name such as bus_utilisation into words.
func Label(name string) string { return Printable(strings.ReplaceAll(name, "_", " ")) }

// Printable keeps a user's text from steering the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, text)
}

// Cell keeps text from being run as a formula by the spreadsheet that opens a CSV
// file, by putting an apostrophe before it. Numbers stay as they are.
func Cell(text string) string {
	trimmed := strings.TrimLeft(text, " ")
	if _, err := strconv.ParseFloat(text, 64); err != nil && trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@\t\r") {
		return "'" + text
	}
	return text
}
