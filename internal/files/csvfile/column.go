package csvfile

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/twemu/twemu/internal/files/input"
)

// Column gives one cell of each row of a table.
type Column struct {
	// Unit is what the header has in brackets after the name, or what a row of units
	// says. It is final once the first row has been read.
	Unit string

	table *Table
	name  string
	index int // negative if the file lacks the column

	comma, point mark
	unmarked     bool // some number has neither
}

// mark is what a column has shown of its use of commas, or of points.
type mark struct {
	line    int // of the first use; 0 if there is none
	example string
	decimal bool // some use cannot be a thousands separator
}

// Text returns the cell of the current row, without spaces around it.
func (c *Column) Text() string {
	if c.index < 0 || c.index >= len(c.table.row) {
		return ""
	}
	return c.table.row[c.index]
}

// Required is Text for a cell that may not be empty.
func (c *Column) Required() (string, error) {
	switch text := c.Text(); {
	case text != "":
		return text, nil
	case c.index >= len(c.table.row):
		return "", c.Errorf("is missing: the row stops after %d of %d cells, so it may be truncated; complete or remove it", len(c.table.row), len(c.table.header.cells))
	}
	return "", c.Errorf("is empty; fill it in, or remove the row")
}

// Decimal is Text for a number, which a unit may follow. It turns a decimal comma
// into a point. Whether 1,234 has one shows only in the whole column, so the
// caller ends with CheckDecimals.
func (c *Column) Decimal() string {
	text := c.Text()
	at := strings.IndexAny(text, ",.")
	if at < 0 {
		c.unmarked = c.unmarked || text != ""
		return text
	}
	whole, rest := strings.TrimLeft(text[:at], "+-"), text[at+1:]
	if strings.ContainsAny(rest, ",.") {
		return text // not one number, as its reader will say
	}
	m := &c.point
	if text[at] == ',' {
		m = &c.comma
	}
	if m.line == 0 {
		m.line, m.example = c.table.Line, text
	}
	if !m.decimal {
		after := strings.TrimLeft(rest, "0123456789")
		grouped := len(rest)-len(after) == 3 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0'
		m.decimal = !grouped || strings.HasPrefix(strings.ToLower(after), "e")
	}
	if m == &c.point {
		return text
	}
	return text[:at] + "." + rest
}

// CheckDecimals refuses a column whose commas or points may separate thousands.
// Semicolons between cells are the sign of a program that writes decimal commas.
func (c *Column) CheckDecimals() error {
	semicolons := c.table.header.separator == ';'
	doubtful := func(m mark, cause string) error {
		return &input.Error{File: c.table.file, Line: m.line, Key: c.name, Problem: fmt.Sprintf(
			"%s is ambiguous: %s; save the column with one decimal mark, and without thousands separators", input.Quote(m.example), cause)}
	}
	switch comma, point := c.comma, c.point; {
	case comma.line > 0 && point.line > 0 && !point.decimal:
		return doubtful(point, fmt.Sprintf("line %d has %s, so this point may separate thousands", comma.line, input.Quote(comma.example)))
	case comma.line > 0 && !comma.decimal && (point.line > 0 || !semicolons):
		return doubtful(comma, "the comma may be a decimal comma or separate thousands")
	case point.line > 0 && !point.decimal && semicolons && c.unmarked:
		return doubtful(point, "in a file with semicolons, the point may be a decimal point or separate thousands")
	}
	return nil
}

// Lookalike returns the header of a column that the file may mean by one that it lacks, such as work_us for work, or "".
func (c *Column) Lookalike() string {
	for i, name := range c.table.header.names {
		if rest, found := strings.CutPrefix(name, c.name); found && c.index < 0 && strings.IndexFunc(rest, unicode.IsLetter) != 0 {
			return trim(c.table.header.cells[i])
		}
	}
	return ""
}

// Errorf returns bad input at this cell of the current row.
func (c *Column) Errorf(format string, args ...any) error {
	problem := fmt.Sprintf(format, args...)
	if c.table.mayDescribeColumns() {
		problem += `. If this is a row of units or of descriptions, remove it: a unit can stand in the header, as in "work (us)"`
	}
	return &input.Error{File: c.table.file, Line: c.table.Line, Key: c.name, Problem: problem}
}
