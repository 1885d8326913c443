package tracefile

import (
	"math"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/files/csvfile"
	"github.com/twemu/twemu/internal/files/eventwork"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
)

// mostRemembered bounds the tables that save reading or writing an amount of work twice.
const mostRemembered = 1024

// cells reads the values of a table's current row.
type cells struct {
	idColumn, parentColumn, lpColumn, timeColumn, workColumn *csvfile.Column

	lps       roster[string]
	lpByText  map[string]sim.LP
	knownWork map[string]sim.Work
}

func newCells(t *csvfile.Table) cells {
	return cells{
		idColumn: t.Column("id"), parentColumn: t.Column("parent"), lpColumn: t.Column("lp"),
		timeColumn: t.Column("time"), workColumn: t.Column("work"),
		lpByText: map[string]sim.LP{}, knownWork: map[string]sim.Work{},
	}
}

// readLP takes a name, or a whole number in any of its spellings.
func (c *cells) readLP() (sim.LP, error) {
	text, err := c.lpColumn.Required()
	if lp, known := c.lpByText[text]; known || err != nil {
		return lp, err
	}
	name := strings.Clone(text) // which would otherwise keep its whole row in memory
	switch number, err := input.Integer(text); {
	case err == nil && number.Sign() >= 0:
		name = number.String()
	case err == nil || isNumeric(text):
		return 0, c.lpColumn.Errorf("%s is no LP; give a whole number from 0, without separators, or a name", input.Quote(text))
	}
	lp := c.lps.number(name)
	c.lpByText[text] = lp
	return lp, nil
}

func isNumeric(text string) bool {
	_, err := input.Float(strings.Replace(text, ",", ".", 1))
	return err == nil || input.Infinity(text) != 0 || strings.EqualFold(text, "nan")
}

func (c *cells) readTime() (sim.Time, error) {
	text, err := c.timeColumn.Required()
	if err != nil {
		return 0, err
	}
	switch time, err := input.Float(c.timeColumn.Decimal()); {
	case err != nil:
		return 0, c.timeColumn.Errorf("%v", err)
	case time < 0:
		return 0, c.timeColumn.Errorf("%s is negative; a simulation starts at time 0, so shift the times", input.Quote(text))
	default:
		return sim.Time(math.Abs(time)), nil // -0 has other bits than 0, and so another digest
	}
}

func (c *cells) readWork() (sim.Work, error) {
	text := c.workColumn.Decimal()
	if work, known := c.knownWork[text]; known {
		return work, nil
	}
	if text == "" || slices.Contains(blanks, strings.ToLower(text)) && !isNumeric(text) {
		return unstated, nil
	}
	withUnit := text
	if isNumeric(text) {
		withUnit += c.workColumn.Unit
	}
	var work sim.Work
	err := work.UnmarshalText([]byte(withUnit))
	if err == nil {
		err = eventwork.CheckWork(work)
	}
	if err != nil {
		return work, c.workColumn.Errorf("%v", err)
	}
	if len(c.knownWork) < mostRemembered {
		c.knownWork[text] = work
	}
	return work, nil
}
