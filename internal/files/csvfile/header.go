package csvfile

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
)

// The header is looked for in this many lines that are not blank, of this length at most.
const (
	mostTitleLines = 100
	longestHeader  = 1 << 20
)

const separators = ",;\t|"

// header is a line read as the names of columns.
type header struct {
	cells     []string
	names     []string // the cells, folded and without units
	separator rune
	line      int
	end       int // the offset of the line after it
	missing   []string
}

// findHeader returns the first line that names all the required columns, or else the one that comes nearest.
func findHeader(text []byte, required []string) header {
	best := header{missing: required}
	candidates, number, end, tried := separators, 0, 0, 0
	for raw := range bytes.Lines(text) {
		number, end = number+1, end+len(raw)
		if len(raw) > longestHeader || len(bytes.Trim(raw, separators+" \n\"")) == 0 {
			continue
		}
		line := string(raw)
		if declared, ok := declaredSeparator(line); ok {
			candidates = declared + separators
			continue
		}
		for _, separator := range candidates {
			if h := readHeader(line, separator, required); len(h.missing) < len(best.missing) {
				best, best.line, best.end = h, number, end
			}
		}
		if tried++; len(best.missing) == 0 || tried > mostTitleLines {
			break
		}
	}
	return best
}

// declaredSeparator reads Excel's line "sep=;".
func declaredSeparator(line string) (string, bool) {
	rest, ok := strings.CutPrefix(strings.ToLower(strings.Trim(line, "\"\n")), "sep=")
	if !ok || len(rest) != 1 {
		return "", false
	}
	return rest, true
}

func readHeader(line string, separator rune, required []string) header {
	h := header{separator: separator}
	h.cells, _ = newReader([]byte(line), separator).Read() // What is not CSV is a title.
	for _, cell := range h.cells {
		name, _ := splitUnit(cell)
		h.names = append(h.names, name)
	}
	for _, name := range required {
		if !slices.Contains(h.names, name) {
			h.missing = append(h.missing, name)
		}
	}
	return h
}

func newReader(text []byte, separator rune) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord = separator, -1, true
	r.TrimLeadingSpace = separator != '\t' && separator != ' ' // It would swallow empty cells.
	return r
}

// splitUnit reads "Work (µs)" as the name work and the unit µs.
func splitUnit(cell string) (name, unit string) {
	if open := strings.IndexAny(cell, openBrackets); open > 0 {
		cell, unit = cell[:open], withoutBrackets(cell[open:])
	}
	return strings.ToLower(strings.TrimLeft(trim(cell), "# ")), unit
}

// Full-width brackets come from East Asian keyboards.
const openBrackets, closeBrackets = "([（［", ")]）］"

func withoutBrackets(unit string) string { return strings.Trim(unit, openBrackets+closeBrackets+" ") }

func (h *header) refuse(file string, required []string) error {
	remedy := "a row above the data must name the columns " + strings.Join(required, ", ") + ", separated by commas, semicolons or tabs"
	if h.line == 0 {
		return &input.Error{File: file, Problem: "has no header; " + remedy}
	}
	return &input.Error{File: file, Line: h.line, Problem: fmt.Sprintf("the header has no column %s; %s", strings.Join(h.missing, " or "), remedy)}
}
