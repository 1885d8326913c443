package timeline

import (
	"strings"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Window is a stretch of machine time. It includes From but not Until.
type Window struct{ From, Until units.Duration }

// Whole is all of a run.
var Whole = Window{Until: platform.Never}

// ParseWindow reads FROM..TO, of which either may be left out.
func ParseWindow(text string) (Window, error) {
	w := Whole
	from, until, found := strings.Cut(text, "..")
	if !found || strings.HasPrefix(until, ".") {
		return w, input.Errorf("%s is not FROM..TO in machine time; write for instance 10ms..12ms, 10ms.. or ..12ms", input.Quote(text))
	}
	for _, end := range []struct {
		text string
		into *units.Duration
	}{{from, &w.From}, {until, &w.Until}} {
		if text := strings.TrimSpace(end.text); text != "" {
			if err := end.into.UnmarshalText([]byte(text)); err != nil {
				return w, input.Errorf("%w", err)
			}
		}
	}
	if w.From < 0 || w.Until <= w.From {
		return w, input.Errorf("%s holds no time; FROM must be at least 0 and before TO", input.Quote(text))
	}
	return w, nil
}
