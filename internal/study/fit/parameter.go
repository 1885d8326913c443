package fit

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/machine"
)

// parameter is a value to be found. The optimiser sees its range as 0 to 1.
type parameter struct {
	Keys  []string `key:"key" required:"true" doc:"a key of the machine file, or several that get the same value"`
	From  string   `key:"from" required:"true" doc:"the least plausible value"`
	To    string   `key:"to" required:"true" doc:"the greatest, in the same unit"`
	Whole bool     `key:"whole" doc:"it takes whole numbers only"`

	low, high float64
	unit      string
}

var quantityPattern = regexp.MustCompile(`^\s*([0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)\s*([\pL/]*)\s*$`)

// splitQuantity takes 1.5us apart.
func splitQuantity(text string) (number float64, unit string, ok bool) {
	match := quantityPattern.FindStringSubmatch(text)
	if match == nil {
		return 0, "", false
	}
	number, err := strconv.ParseFloat(match[1], 64)
	return number, match[2], err == nil
}

func (p *Problem) readParameters() error {
	seen := map[string]bool{}
	for _, given := range p.Parameters {
		var q parameter
		if err := given.Decode(&q); err != nil {
			return err
		}
		if err := q.readRange(given); err != nil {
			return err
		}
		for i, key := range q.Keys {
			key = strings.TrimPrefix(strings.ToLower(strings.TrimSpace(key)), "machine.")
			if seen[key] {
				return given.Errorf("key", "%s is fitted twice; keep one", key)
			}
			q.Keys[i], seen[key] = key, true
			if err := p.checkEnds(key, given); err != nil {
				return err
			}
		}
		p.parameters = append(p.parameters, q)
	}
	return nil
}

func (q *parameter) readRange(given *conf.Section) error {
	low, unit, lowOK := splitQuantity(q.From)
	high, highUnit, highOK := splitQuantity(q.To)
	switch {
	case len(q.Keys) == 0:
		return given.Errorf("key", "name a key of the machine file")
	case !lowOK:
		return given.Errorf("from", "%s is not a number with or without a unit, such as 1.5us", input.Quote(q.From))
	case !highOK:
		return given.Errorf("to", "%s is not a number with or without a unit, such as 1.5us", input.Quote(q.To))
	case !strings.EqualFold(unit, highUnit):
		return given.Errorf("to", "write both ends in one unit, not as %s and %s", q.From, q.To)
	case low >= high:
		return given.Errorf("to", "must be more than from, %s", q.From)
	}
	q.low, q.high, q.unit = low, high, unit
	q.Whole = q.Whole || strings.EqualFold(unit, "instr") || unit == "B"
	return nil
}

// checkEnds makes sure that the machine takes both ends of a range.
func (p *Problem) checkEnds(key string, given *conf.Section) error {
	for _, end := range []string{"from", "to"} {
		settings := p.settings.Clone()
		value, _ := given.Get(end)
		err := settings.SetValue(key, value)
		if err == nil {
			_, err = machine.Decode(settings)
		}
		if err != nil {
			return given.Errorf("key", "the machine does not take %s=%s: %v", key, value, err)
		}
	}
	return nil
}

// at returns the value at a position, to three digits: more would only fit noise.
func (q *parameter) at(position float64) string {
	x := q.low + float64(min(max(position, 0), 1)*(q.high-q.low))
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 2, 64), 64)
	if x = min(max(x, q.low), q.high); q.Whole {
		x = math.Round(x)
	}
	return strconv.FormatFloat(x, 'f', -1, 64) + q.unit
}

func (p *Problem) values(positions []float64) (values []string) {
	for i := range p.parameters {
		values = append(values, p.parameters[i].at(positions[i]))
	}
	return values
}

// start returns the machine's own values where they are in the range's unit, and else its middle.
func (p *Problem) start() (positions []float64) {
	for _, q := range p.parameters {
		position := 0.5
		text, _ := p.settings.Scalar(q.Keys[0])
		if x, unit, ok := splitQuantity(text); ok && unit == q.unit && x >= q.low && x <= q.high {
			position = (x - q.low) / (q.high - q.low)
		}
		positions = append(positions, position)
	}
	return positions
}
