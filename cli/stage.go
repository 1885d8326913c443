package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/display"
)

// stage is a part of a command's work.
type stage struct {
	label   string
	reached experiment.Progress // nil if it cannot be told
	// idleUntil is when nothing was done yet. Set-up, or a wait in a batch queue, says nothing of the pace after it.
	idleUntil time.Time
	// seen is its latest view from before the command had to stop.
	seen view
}

func newStage(label string, reached experiment.Progress) *stage {
	return &stage{label: label, reached: reached, idleUntil: time.Now(), seen: view{label: label}}
}

// view is a stage at one moment.
type view struct {
	label string
	share float64 // zero if nothing is done, or nothing is known
	left  float64 // seconds; zero if there is no estimate
	// details go from the most to the least telling.
	details []string
}

func (s *stage) look(now time.Time) view {
	v, spent := view{label: s.label}, now.Sub(s.idleUntil)
	switch reached := s.reached.(type) {
	case nil:
	case *kernel.Progress:
		r := reached.Read()
		if v.details = describeReading(r); r.Running {
			v.share, spent = r.Share(), r.Elapsed
		}
	default:
		v.share = reached.Share()
	}
	const fairSample = 500 * time.Millisecond
	if !(v.share > 0) {
		v.share, s.idleUntil = 0, now
	} else if v.share = min(v.share, 1); spent >= fairSample {
		v.left = spent.Seconds() * (1 - v.share) / v.share
	}
	return v
}

// lastLook returns how far a stopped stage got. A run says so exactly, but a share may count the runs that were cancelled as done.
func (s *stage) lastLook(now time.Time) view {
	if _, isRun := s.reached.(*kernel.Progress); isRun {
		return s.look(now)
	}
	return s.seen
}

func describeReading(r kernel.Reading) []string {
	switch {
	case !r.Running && r.Started < r.LPs:
		return []string{fmt.Sprintf("%s of %s started", display.Count(int64(r.Started)), display.Plural(r.LPs, "LP"))}
	case !r.Running:
		return []string{"setting up"}
	case r.Elapsed == 0: // no processor has reported yet
		return nil
	}
	clock := "time " + display.Number(float64(r.Time))
	if r.End < event.Forever {
		clock += " of " + display.Number(float64(r.End))
	}
	// Time Warp commits nothing before its first GVT.
	count, events := r.Committed, display.Plural(int(r.Committed), "event")+" committed"
	if count == 0 && r.Processed > 0 {
		count, events = r.Processed, display.Plural(int(r.Processed), "event")+" handled, none committed yet"
	}
	if count > 0 && r.Elapsed > 0 {
		events += " (" + display.Number(float64(count)/r.Elapsed.Seconds()) + "/s)"
	}
	return []string{clock, events}
}

// percent rounds down, so that work under way is never at 100%.
func (v view) percent() string { return display.Percent(min(math.Floor(1000*v.share), 999) / 1000) }

// state is the label, and what is known of the stage.
func (v view) state() string {
	known := v.details
	if v.share > 0 {
		known = slices.Insert(slices.Clone(known), 0, v.percent())
	}
	if len(known) == 0 {
		return v.label
	}
	return v.label + ": " + strings.Join(known, ", ")
}

func (v view) times(elapsed time.Duration) string {
	text := roughly(elapsed.Seconds()) + " elapsed"
	if v.left > 0 {
		text += ", about " + roughly(max(v.left, 1)) + " left"
	}
	return text
}

func (v view) logText(elapsed time.Duration) string { return v.state() + "; " + v.times(elapsed) }

func (v view) stopText(elapsed time.Duration) string {
	v.label = `"` + v.label + `"`
	text := fmt.Sprintf("stopped after %s in the stage %s", roughly(elapsed.Seconds()), v.state())
	if v.left >= 1 {
		text += "; it needed about " + roughly(v.left) + " more"
	}
	return text
}

// terminalText fits into so many columns. It drops the details from the last, and then the bar.
func (v view) terminalText(elapsed time.Duration, columns int) string {
	const barWidth = 16
	head, bar := strings.ReplaceAll(display.Printable(v.label), "\n", " "), ""
	if v.share > 0 {
		filled := min(int(v.share*barWidth), barWidth-1)
		head, bar = fmt.Sprintf("%s %5s", head, v.percent()), " |"+strings.Repeat("█", filled)+strings.Repeat(" ", barWidth-filled)+"|"
	}
	for n := len(v.details); n >= 0; n-- {
		if line := strings.Join(slices.Concat([]string{head + bar, v.times(elapsed)}, v.details[:n]), "  "); width(line) <= columns {
			return line
		}
	}
	line := []rune(head + "  " + v.times(elapsed))
	for len(line) > 0 && width(string(line)) > columns {
		line = line[1:] // the end of the line is what moves
	}
	return string(line)
}

// width returns the most columns that text takes. From the scripts of East Asia on, a character may take two.
func width(text string) (columns int) {
	const firstWide = '\u2e80'
	for _, r := range text {
		if columns++; r >= firstWide {
			columns++
		}
	}
	return columns
}

// roughly writes a span of the host's time, to the second while that is short.
func roughly(seconds float64) string {
	const minute, hour, day, year = 60, 3600, 86400, 365 * 86400
	switch s := int64(min(seconds, 2*year)); {
	case s < 10:
		return fmt.Sprintf("%.1f s", seconds)
	case s < minute:
		return fmt.Sprintf("%d s", s)
	case s < hour:
		return fmt.Sprintf("%d min %d s", s/minute, s%minute)
	case s < 2*day:
		return fmt.Sprintf("%d h %d min", s/hour, s%hour/minute)
	case s < 2*year:
		return fmt.Sprintf("%d days", s/day)
	}
	return display.Number(seconds/year) + " years"
}
