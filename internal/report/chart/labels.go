package chart

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/twemu/twemu/internal/report/display"
)

func (s *scale) label(x float64) string {
	suffix := ""
	if s.Percent {
		x, suffix = 100*x, "%"
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64) // drops the noise of 3 × 0.1
	label := strconv.FormatFloat(x, 'f', -1, 64)
	switch size := math.Abs(x); {
	case x == 0:
		label = "0"
	case size >= 1e15 || size < 1e-4:
		label = strings.NewReplacer("e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(x, 'e', -1, 64))
	case size >= 1e9:
		label = strconv.FormatFloat(x/1e9, 'f', -1, 64) + "G"
	case size >= 1e6:
		label = strconv.FormatFloat(x/1e6, 'f', -1, 64) + "M"
	case size >= 1e3 && x == math.Trunc(x):
		label = display.Count(int64(x))
	}
	return strings.ReplaceAll(label, "-", "−") + suffix
}

// evenDecimals turns 3.398, 3.4 into 3.398, 3.400, unless some label is more than a plain number.
func evenDecimals(ticks []tick) {
	most := 0
	for _, t := range ticks {
		if strings.ContainsAny(t.Label, "eMG%") {
			return
		}
		_, decimals, _ := strings.Cut(t.Label, ".")
		most = max(most, len(decimals))
	}
	for i := 0; most > 0 && i < len(ticks); i++ {
		whole, decimals, _ := strings.Cut(strings.ReplaceAll(ticks[i].Label, ",", ""), ".")
		ticks[i].Label = whole + "." + decimals + strings.Repeat("0", most-len(decimals))
	}
}

// dropOverlapping drops each label that would touch the one before it.
func dropOverlapping(a *ruler, ticks []tick, length vg.Length, room func(string) vg.Length) []tick {
	taken := -length
	for i, t := range ticks {
		at, half := length*vg.Length(a.Norm(t.Value)), room(t.Label)/2
		if at-half < taken {
			ticks[i].Label = ""
		} else {
			taken = at + half
		}
	}
	return ticks
}

func sideBySide(label string) vg.Length { return textWidth(label) + 4 }
func oneAboveOther(string) vg.Length    { return textSize }

// nameAxis sets up an axis on which the ith of n things stands at i. If the names
// do not all fit, only those at a round interval are shown.
func nameAxis(a *ruler, label string, names []string, length vg.Length, room func(string) vg.Length) {
	a.Min, a.Max, a.title = -0.5, float64(max(len(names), 1))-0.5, fit(label, length)
	var needed vg.Length
	for _, name := range names {
		needed = max(needed, room(name))
	}
	every := 1
	for vg.Length(every)*length < needed*vg.Length(len(names)) {
		every *= 2
	}
	var ticks []tick
	for i := 0; i < len(names); i += every {
		ticks = append(ticks, tick{Value: float64(i), Label: names[i]})
	}
	a.ticks = ticks
}

func fitAll(names []string, room vg.Length) []string {
	fitted := make([]string, len(names))
	for i, name := range names {
		fitted[i] = fit(name, room)
	}
	return fitted
}
