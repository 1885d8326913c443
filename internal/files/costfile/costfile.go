// Package costfile reads and writes a model's measured costs, as JSON.
package costfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/files/textfile"
	"github.com/twemu/twemu/units"
)

// Format is the version of the file.
const Format = 1

// Encode returns the file of a table.
func Encode(t *costs.Table) ([]byte, error) {
	t.Format = Format
	text, err := json.Marshal(t)
	return append(text, '\n'), err
}

// Read returns the table in a file.
func Read(path string) (*costs.Table, error) {
	data, err := textfile.ReadBytes(path, 256*units.MiB)
	if err != nil {
		return nil, err
	}
	if data, err = textfile.Decode(path, data); err != nil {
		return nil, err
	}
	return Decode(path, data)
}

// Decode returns the table in the text of a file.
func Decode(name string, text []byte) (*costs.Table, error) {
	t := &costs.Table{}
	err := json.Unmarshal(text, t)
	refusal := &input.Error{File: name}
	var syntax *json.SyntaxError
	switch {
	case t.Format > Format:
		refusal.Problem = fmt.Sprintf("has format %d, but this twemu reads up to format %d; install a newer twemu", t.Format, Format)
		return nil, refusal
	case errors.As(err, &syntax):
		refusal.Line = 1 + bytes.Count(text[:max(syntax.Offset-1, 0)], []byte("\n"))
	case err == nil:
		if err = check(t); err == nil {
			return t, nil
		}
	}
	refusal.Problem = fmt.Sprintf("is no costs file, or is damaged (%v); write one with the command measure -o FILE", err)
	return nil, refusal
}

// check makes sure that no lookup can fail.
func check(t *costs.Table) error {
	const most = 1e18
	switch {
	case t.Format < 1 || t.LPs < 1 || len(t.Stretches) == 0:
		return errors.New("it lacks format, lps or stretches")
	case !(t.Summary.Mean > 0 && t.Summary.Mean < most):
		return errors.New("summary.mean is out of range")
	case t.Halved <= -1 || t.Halved > 100 || t.Collecting < 0 || t.Collecting > 1e6:
		return errors.New("halved or collecting is out of range")
	case len(t.Slots) != costs.Slots(t.LPs):
		return fmt.Errorf("it has %d slots for %d LPs", len(t.Slots), t.LPs)
	}
	for _, slot := range t.Slots {
		if slot.Work < 0 || slot.Light < -1 || slot.Light > 1e6 || slot.Heavy < -1 {
			return errors.New("a slot is out of range")
		}
	}
	for _, cost := range t.Listed {
		if cost < 0 || cost > most {
			return errors.New("a listed cost is out of range")
		}
	}
	for i, s := range t.Stretches {
		if i > 0 && s.From <= t.Stretches[i-1].From {
			return fmt.Errorf("stretch %d does not follow the one before", i)
		}
		for kind, row := range s.Kinds {
			if kind < 0 || kind >= costs.Kinds || len(row) != costs.Groups(t.LPs) {
				return fmt.Errorf("stretch %d has a bad kind %d", i, kind)
			}
			for _, cell := range row {
				for j, b := range cell {
					if b.Events < 1 || b.Mean < 0 || b.Mean > most || b.Magnitude < 0 || j > 0 && b.Magnitude <= cell[j-1].Magnitude {
						return fmt.Errorf("stretch %d has a bad cell of kind %d", i, kind)
					}
				}
			}
		}
	}
	return checkSummary(t)
}

func checkSummary(t *costs.Table) error {
	s := t.Summary
	switch events, instructions := t.Total(); {
	case events != s.Events || math.Abs(instructions-s.Mean*float64(events)) > 0.001*instructions:
		return errors.New("its summary is not that of its stretches; to scale the costs, set handler")
	case min(s.Heaviest, s.TopShare, s.BusiestShare) < 0 || max(s.TopShare, s.BusiestShare) > 1 || s.BusiestLP < 0 || int(s.BusiestLP) >= t.LPs:
		return errors.New("its summary is out of range")
	}
	return nil
}
