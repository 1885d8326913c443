package units

import (
	"encoding"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/files/input"
)

type textual interface {
	comparable
	encoding.TextMarshaler
}

func parsed[T textual](text string) (value T, err error) {
	err = any(&value).(encoding.TextUnmarshaler).UnmarshalText([]byte(text))
	return value, err
}

// reads checks that want is written as neat, and that neat and all the others are read as want.
func reads[T textual](t *testing.T, want T, neat string, others ...string) {
	t.Helper()
	if got := fmt.Sprint(want); got != neat {
		t.Errorf("%#v is written %s, want %s", want, got, neat)
	}
	for _, text := range append(others, neat) {
		if got, err := parsed[T](text); err != nil || got != want {
			t.Errorf("%q is read as %v, %v; want %v", text, got, err, want)
		}
	}
}

func refuses[T textual](t *testing.T, want string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if got, err := parsed[T](text); !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q is read as %v, %v; want an error with %q", text, got, err, want)
		}
	}
}

func TestSpellings(t *testing.T) {
	reads(t, 30*Microsecond, "30us", "30µs", "30μs", " 30 US ", "0.03ms", "3e-5s", "30\u00a0us", "30_000ns")
	reads(t, 1500*Nanosecond, "1.5us", "1,5 us", "1500ns")
	reads(t, 5400*Second, "5400s", "90min", "1.5h")
	reads(t, Duration(0), "0s", "0", "0ns", "-0")
	reads(t, Duration(333), "333ps", "0.3333ns", "332.5ps")
	reads(t, Duration(math.MaxInt64), "9223372.036854775807s")
	reads(t, 256*KiB, "256KiB", "256 kib", "0.25MiB", "262144 bytes")
	reads(t, Bytes(64000), "64kB", "0.064mb")
	reads(t, Bytes(1234), "1234B")
	reads(t, Cycles(0.5), "0.5cycles", "0,5 Cycle")
	reads(t, Frequency(40e6), "40MHz", "40 MHz", "40mhz", "4e7 Hz", "0.04GHz")
	reads(t, Frequency(33.3e6), "33.3MHz")
	reads(t, Bandwidth(160e6), "160MB/s", "1.28Gbit/s", "160 MB / S", "1280 MBit/s")
	reads(t, Bandwidth(2*GiB), "2GiB/s", "2gib/s")
	reads(t, Work{}, "0s", "0", "0instr")
	reads(t, Work{Time: Microsecond}, "1us", "1e+3ns")
	reads(t, Work{Instructions: 1200}, "1200instr", "1.2e3 instructions")
	reads(t, Work{30 * Microsecond, 1200}, "30us+1200instr", "1200 instr + 3e+1 µs")
}

func TestRefusals(t *testing.T) {
	refuses[Duration](t, "needs a unit, as in 30us", "30", "1e6")
	refuses[Duration](t, "negative", "-1us")
	refuses[Duration](t, "not a finite number", "NaN", "inf s", ".inf", "", "us")
	refuses[Duration](t, "the most is 9223372.036854775807s", "1e7s", "9223372036854775808ps")
	refuses[Duration](t, "at least 1ps", "0.1ps")
	refuses[Duration](t, "use one of ps, ns", "3 days", "40MHz")
	refuses[Duration](t, "write 1.500 or 1500", "1,500us")
	refuses[Bytes](t, "kB for 1000 bytes or KiB for 1024", "256KB", "256 kb")
	refuses[Bytes](t, "whole number", "1.5B", "0.1KiB")
	refuses[Frequency](t, "too large", "1e308GHz")
	refuses[Bandwidth](t, "bit for bits", "1Gb/s", "160mb/s", "9b/s")
	refuses[Bandwidth](t, "KiB for 1024", "1KB/s")
	refuses[Work](t, "30us or 1200instr", "30", "30us+", "30us+5")
	refuses[Work](t, "two terms", "1us+2us", "1instr+2instr")
	refuses[Work](t, "whole number", "1.5instr")
}

func roundTrip[T textual](t rapid.TB, value T) {
	text, _ := value.MarshalText()
	if got, err := parsed[T](string(text)); err != nil || got != value {
		t.Fatalf("%#v is written %s and read as %#v, %v", value, text, got, err)
	}
}

func TestWritingIsExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		round := rapid.Int64Range(0, 1e6).Draw(t, "digits") * rapid.SampledFrom([]int64{1, 1e3, 1e7, 1 << 10, 1 << 30}).Draw(t, "scale")
		for _, n := range []int64{round, rapid.Int64Min(0).Draw(t, "n")} {
			roundTrip(t, Duration(n))
			roundTrip(t, Bytes(n))
			roundTrip(t, Work{Duration(round), n})
		}
		for _, x := range []float64{float64(round), float64(round) / 3, rapid.Float64Min(0).Draw(t, "x")} {
			roundTrip(t, Cycles(x))
			roundTrip(t, Frequency(x))
			roundTrip(t, Bandwidth(x))
		}
	})
}

func refusedOrExact[T textual](t *testing.T, text string) {
	if value, err := parsed[T](text); err == nil {
		roundTrip(t, value)
	} else if !input.IsBad(err) {
		t.Fatalf("%q: %v is not bad input", text, err)
	}
}

func FuzzUnmarshalText(f *testing.F) {
	for _, seed := range []string{"1,5 µs", "256KiB", "18cycles", "4e-320 Hz", "1.28Gbit/s", "3e+1us+1_200instr"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		refusedOrExact[Duration](t, text)
		refusedOrExact[Bytes](t, text)
		refusedOrExact[Cycles](t, text)
		refusedOrExact[Frequency](t, text)
		refusedOrExact[Bandwidth](t, text)
		refusedOrExact[Work](t, text)
	})
}

func BenchmarkUnmarshalWork(b *testing.B) {
	var w Work
	for b.Loop() {
		if err := w.UnmarshalText([]byte("30.5us")); err != nil {
			b.Fatal(err)
		}
	}
}
