package input

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestErrorNamesWhatItKnows(t *testing.T) {
	for want, err := range map[string]error{
		"a.yaml:3: ring.slots: too few": &Error{"a.yaml", 3, "ring.slots", "too few"},
		"a.yaml: is empty":              &Error{File: "a.yaml", Problem: "is empty"},
		"line 3: too few":               &Error{Line: 3, Problem: "too few"},
		"run: 7 is odd":                 fmt.Errorf("run: %w", Errorf("%d is %w", 7, errors.New("odd"))),
	} {
		if err.Error() != want || !IsBad(err) {
			t.Errorf("got %q (bad input: %v), want bad input %q", err, IsBad(err), want)
		}
	}
	if IsBad(nil) || IsBad(errors.New("disk full")) {
		t.Error("other errors count as bad input")
	}
}

func TestNumbersAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]float64{
		"12": 12, " +12 ": 12, "010": 10, "1_000": 1000, "1e6": 1e6, "1E+3": 1000, "-2.5": -2.5, ".5": .5, "5.": 5,
		"1,5": 1.5, "0,125": .125, "1234,567": 1234.567, "1,250e3": 1250, "1,5E-3": .0015,
	} {
		got, err := Float(text)
		if err != nil || got != want {
			t.Errorf("Float(%q) = %v, %v; want %v", text, got, err, want)
		}
		exact, err := Exact(text)
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := exact.Float64(); got != want {
			t.Errorf("Exact(%q) = %v; want %v", text, got, want)
		}
	}
}

func TestBadNumbers(t *testing.T) {
	for text, want := range map[string]string{
		"1,000": "write 1.000 or 1000", "1,000,000": "thousands", "1.234,5": "thousands", "1 000": "thousands",
		"NaN": "not a number", "": "not a number", "0x10": "not a number", "1/2": "not a number", "1e": "not a number",
		"_1": "not a number", "-Inf": "infinite", "1e400": "too large", "1e99999999": "exponent",
		strings.Repeat("9", 500): "too long",
	} {
		if _, err := Float(text); !IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("Float(%q): got %v, want %q", text, err, want)
		}
	}
}

func TestIntegersKeepEveryDigit(t *testing.T) {
	if n, err := Integer("9.007199254740993e15"); err != nil || n.Int64() != 1<<53+1 {
		t.Errorf("got %v, %v", n, err)
	}
	if n, err := Integer("1.0000000000000000001"); err == nil {
		t.Errorf("a fraction was read as %v", n)
	}
}
