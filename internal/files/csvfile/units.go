package csvfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

var (
	// unitCell matches a unit of time or work, or anything in brackets.
	unitCell = regexp.MustCompile(`(?i)^(?:[(\[].*[)\]]|[pnuµm]?s(?:ecs?)?|(?:pico|nano|micro|milli)?seconds?|min(?:utes?)?|h(?:ours?)?|d(?:ays?)?|ticks?|cycles?|instr(?:uctions)?)$`)
	// unitlessCell matches what a row of units has under a column without one.
	unitlessCell = regexp.MustCompile(`(?i)^[(\[]?(?:[-–—#]*|n/?a|none|units?:?|id|count|number|text)[)\]]?$`)
)

// holdsUnits reports whether the row gives a unit or a dash for some column, and a value for none.
// No bare number is a unit, so a row of data that has one is never passed over.
func (t *Table) holdsUnits() (found bool) {
	for _, c := range t.columns {
		switch text := c.Text(); {
		case unitlessCell.MatchString(text):
			found = found || text == "-"
		case unitCell.MatchString(text):
			found = true
		default:
			return false
		}
	}
	return found
}

func (t *Table) takeUnits() error {
	for _, c := range t.columns {
		if unitlessCell.MatchString(c.Text()) {
			continue
		}
		unit := withoutBrackets(c.Text())
		if c.Unit != "" && !strings.EqualFold(strings.ReplaceAll(c.Unit, "µ", "u"), strings.ReplaceAll(unit, "µ", "u")) {
			return t.Errorf("this row of units gives %s in %s, but above it is in %s; give the column one unit", c.name, input.Quote(unit), input.Quote(c.Unit))
		}
		c.Unit = unit
	}
	return nil
}

// mayDescribeColumns reports whether the row is the first under a header, and has a unit or no number.
func (t *Table) mayDescribeColumns() bool {
	anyCell := func(matches func(string) bool) bool {
		return slices.ContainsFunc(t.columns, func(c *Column) bool { return matches(c.Text()) })
	}
	startsWithDigit := func(text string) bool { return text != "" && text[0] >= '0' && text[0] <= '9' }
	return t.rowsRead == 1 && (anyCell(unitCell.MatchString) || !anyCell(startsWithDigit))
}
