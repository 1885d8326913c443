package hardwarefile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/distances"
)

// A matrix is a full square or its lower or upper triangle, with or without a row and a column of labels.

var (
	numbersOnly = regexp.MustCompile(`^[\s,;"]*(?:(?:[-+0-9.eE±]+|[nN]a[nN])(?:[\s,;"]+|$))*$`)
	labelPrefix = regexp.MustCompile(`(?i)(cpu|core)[ _]?(\d+)`)
)

type row struct {
	line  int
	cells []string
}

// rowsOf returns the lines from the first to the last that has only numbers, which leaves out a title and a summary.
func rowsOf(text string) (rows []row) {
	lines := strings.Split(labelPrefix.ReplaceAllString(text, "$2"), "\n")
	isRow := func(line string) bool { return strings.Trim(line, " ") != "" && numbersOnly.MatchString(line) }
	first, end := slices.IndexFunc(lines, isRow), len(lines)
	if first < 0 {
		return nil
	}
	for !isRow(lines[end-1]) {
		end--
	}
	separators := []string{";", "\t", ","}
	used := slices.IndexFunc(separators, func(s string) bool { return strings.Contains(lines[end-1], s) })
	for i := first; i < end; i++ {
		cells := strings.Fields(lines[i])
		if used >= 0 && strings.Trim(lines[i], " ") != "" {
			cells = strings.Split(lines[i], separators[used])
		}
		for j, cell := range cells {
			cell, _, _ = strings.Cut(strings.Trim(cell, ` "`), "±")
			cells[j] = strings.Replace(cell, ",", ".", 1)
		}
		if len(cells) > 0 {
			rows = append(rows, row{i + 1, cells})
		}
	}
	return rows
}

func (r row) isEmpty() bool { return strings.Join(r.cells, "") == "" }

// countsUp reports whether some cells are labels.
func countsUp(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return len(cells) > 1
}

// withoutLabels also returns how many columns there are to be.
func withoutLabels(rows []row) (_ []row, width int) {
	for _, top := range [][]string{rows[0].cells, rows[0].cells[1:]} {
		if width == 0 && len(rows) > 1 && countsUp(top) {
			rows, width = rows[1:], len(top)
		}
	}
	var first []string
	for _, r := range rows {
		first = append(first, r.cells[0])
	}
	for i := range rows {
		if countsUp(first) {
			rows[i].cells = rows[i].cells[1:]
		}
		width = max(width, len(rows[i].cells))
	}
	// Of empty rows, only that of a triangle's corner is part of the matrix.
	for len(rows) > width && rows[len(rows)-1].isEmpty() {
		rows = rows[:len(rows)-1]
	}
	for len(rows) > max(width, 1) && rows[0].isEmpty() && rows[1].isEmpty() {
		rows = rows[1:]
	}
	return rows, width
}

func (f *File) readMatrix(rows []row) error {
	const mostRows, quickest, slowest = 1024, 1, 5000
	rows, width := withoutLabels(rows)
	switch last := rows[len(rows)-1]; {
	case len(rows) < max(width, 2) || len(rows[0].cells) == width && len(last.cells) < width:
		return f.errorf(last.line, "this matrix of core-to-core latencies is cut short: it has %d columns, and ends in row %d; copy it again", width, len(rows))
	case len(rows) > width+1:
		return f.errorf(0, "this table has %d rows of %d columns, and a matrix of core-to-core latencies is square; benchmarks' output needs its title lines", len(rows), width)
	case len(rows) > mostRows:
		return f.errorf(0, "this matrix has %d rows, and import reads at most %d", len(rows), mostRows)
	}
	m := make(distances.Matrix, len(rows))
	for i, r := range rows {
		m[i] = make([]float64, len(rows))
		for j, cell := range r.cells {
			if i == j || cell == "" || cell == "-" || strings.EqualFold(cell, "nan") {
				continue
			}
			time, err := input.Float(cell)
			if m[i][j] = time; err != nil || time != 0 && !(time >= quickest && time <= slowest) {
				return f.errorf(r.line, "%s in column %d is not a core-to-core latency; give nanoseconds, from %d to %d", input.Quote(cell), j+1, quickest, slowest)
			}
		}
	}
	for i := range m {
		for j := range i {
			time := (m[i][j] + m[j][i]) / 2
			if time == 0 {
				return f.errorf(rows[i].line, "the latency between threads %d and %d is missing; is the file cut short?", j, i)
			} else if m[i][j] == 0 || m[j][i] == 0 {
				time *= 2
			}
			m[i][j], m[j][i] = time, time
		}
	}
	f.Latencies = m
	return nil
}
