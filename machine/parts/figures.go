package parts

import (
	"fmt"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

// Gauges is a part of the hardware that counts what happens in it.
//
//	ResetFigures()                            forgets the counts, but not the contents, once set-up has ended
//	Figures(elapsed units.Duration) []Figure  reports on a run that took the given time
type Gauges = emu.Gauges

// Figure is one statistic of a run, such as bus_utilisation: a Name of its own, a finite
// Value, and a Kind. It appears under "hardware" in the result.
type Figure = emu.Figure

// FigureKind says how a figure is shown.
type FigureKind = emu.FigureKind

// The kinds of figure.
const (
	AsCount          = emu.Count
	AsShare          = emu.Share
	AsSeconds        = emu.Seconds
	AsBytesPerSecond = emu.BytesPerSecond
)

// Count returns a figure that counts something.
func Count(name string, n int64) Figure {
	return Figure{Name: name, Value: float64(n), Kind: AsCount}
}

// Share returns a figure for a part of a whole, which may be zero.
func Share(name string, part, whole int64) Figure {
	return Figure{Name: name, Value: float64(part) / float64(max(whole, 1)), Kind: AsShare}
}

// Utilisation returns the figure name_utilisation.
func Utilisation(name string, u nic.Usage, elapsed units.Duration) Figure {
	return Figure{Name: name + "_utilisation", Value: u.Utilisation(elapsed), Kind: AsShare}
}

// Queueing returns the figures name_utilisation and name_wait.
func Queueing(name string, u nic.Usage, elapsed units.Duration) []Figure {
	return []Figure{Utilisation(name, u, elapsed), {Name: name + "_wait", Value: u.MeanWait(), Kind: AsSeconds}}
}

// LevelName returns l1 for level zero, and so on.
func LevelName(level int) string { return fmt.Sprintf("l%d", level+1) }

// MissRates returns, for each level, the share of the lines asked of it that it did not have.
func MissRates(counts cache.Counts, levels int) []Figure {
	var figures []Figure
	asked := counts.Touched
	for level, missed := range counts.Missed[:levels] {
		figures = append(figures, Share(LevelName(level)+"_miss_rate", missed, asked))
		asked = missed
	}
	return figures
}

// Delivery returns the figure delivery_time.
func Delivery(t nic.Traffic) Figure {
	return Figure{Name: "delivery_time", Value: t.Delivery / float64(max(t.Messages, 1)) / float64(units.Second), Kind: AsSeconds}
}
