// Package csvfile reads a table as spreadsheets and scripts save it: with any
// usual separator, a title above the header, a row of units below it, empty rows,
// stray spaces and decimal commas. All its errors are bad input, and name a line.
package csvfile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/twemu/twemu/internal/files/input"
)

// Table is a file that is being read, row by row.
type Table struct {
	// Line is where the current row begins.
	Line int

	file     string
	header   header
	body     []byte
	reader   *csv.Reader
	row      []string
	columns  []*Column // those asked for
	rowsRead int       // of data, since the latest header
	failure  error
}

// HasHeader reports whether text is a table with at least half of the given columns.
func HasHeader(text []byte, columns ...string) bool {
	return 2*len(findHeader(text, columns).missing) <= len(columns)
}

// Open finds the header of a table that has the required columns, given in lower
// case. The text is as package textfile returns it.
func Open(file string, text []byte, required ...string) (*Table, error) {
	h := findHeader(text, required)
	if len(h.missing) > 0 {
		return nil, h.refuse(file, required)
	}
	body := text[h.end:]
	return &Table{Line: h.line, file: file, header: h, body: body, reader: newReader(body, h.separator)}, nil
}

// Column returns the column of a name. One that the file lacks has empty cells.
func (t *Table) Column(name string) *Column {
	c := &Column{table: t, name: name, index: slices.Index(t.header.names, name)}
	if c.index >= 0 {
		_, c.Unit = splitUnit(t.header.cells[c.index])
		if slices.Contains(t.header.names[c.index+1:], name) {
			t.failure = t.Errorf("two columns are called %s; rename or remove one", name)
		}
	}
	t.columns = append(t.columns, c)
	return c
}

// Next moves to the next row of data. After it returns false, see Err.
func (t *Table) Next() bool {
	for t.failure == nil {
		row, err := t.reader.Read()
		if errors.Is(err, io.EOF) {
			return false
		}
		if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			t.Line = t.header.line + malformed.StartLine
			t.failure = t.Errorf(`a quotation mark is out of place or never closed, so the file may be cut off; a cell with one is written "5"" pipe"`)
			return false
		}
		line, _ := t.reader.FieldPos(0)
		t.row, t.Line = row, t.header.line+line
		for i := range row {
			row[i] = trim(row[i])
		}
		switch width := filled(row); {
		case width == 0 || width == 1 && (row[0][0] == '#' || row[0] == "```"):
		case t.repeatsHeader():
			t.rowsRead = 0
		case t.rowsRead == 0 && t.holdsUnits():
			t.failure = t.takeUnits()
		default:
			t.rowsRead++
			t.failure = t.checkWidth()
			return t.failure == nil
		}
	}
	return false
}

// ShareRead returns the part of the rows that has been read, by their bytes.
func (t *Table) ShareRead() float64 {
	return float64(t.reader.InputOffset()) / float64(max(len(t.body), 1))
}

// Err returns what stopped Next, or nil at the end of the file.
func (t *Table) Err() error { return t.failure }

// Errorf returns bad input at the current row.
func (t *Table) Errorf(format string, args ...any) error {
	return &input.Error{File: t.file, Line: t.Line, Problem: fmt.Sprintf(format, args...)}
}

// repeatsHeader reports whether the row is the header of a second file joined on.
func (t *Table) repeatsHeader() bool {
	return slices.EqualFunc(t.row, t.header.cells, func(a, b string) bool { return strings.EqualFold(a, trim(b)) })
}

// checkWidth lets a row leave out empty cells at its end, unless the file stops there too.
func (t *Table) checkWidth() error {
	width := len(t.header.cells)
	switch stops := t.reader.InputOffset() == int64(len(t.body)) && !bytes.HasSuffix(t.body, []byte("\n")); {
	case stops && len(t.row) < filled(t.header.names):
		return t.Errorf("the file is truncated: its last row stops after %d of %d cells; write the file again, or remove this row", len(t.row), width)
	case filled(t.row) > width:
		return t.Errorf("this row has %d cells, and the header %d; put a cell that holds a %q, such as a decimal one, in quotes", filled(t.row), width, string(t.header.separator))
	}
	return nil
}

// filled returns the number of cells up to the last that is not empty.
func filled(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}
