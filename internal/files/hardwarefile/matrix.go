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

var matrixRow = regexp.MustCompile(`^[\s,;"]*(?:(?:[-+0-9.eE±]+|[nN]a[nN])[\s,;"]*)*$`)

func looksLikeMatrix(text []byte) bool {
	lines := strings.SplitN(strings.Trim(string(text), "\n"), "\n", 4)
	return len(lines) > 1 && matrixRow.MatchString(lines[1]) && strings.ContainsAny(strings.TrimSpace(lines[1]), ",;\t ") || len(lines) == 1 && strings.Trim(lines[0], ",") == ""
}

type row struct {
	line  int
	cells []string
}

func rowsOf(text string) (rows []row) {
	separator := ""
	if i := slices.IndexFunc([]string{";", "\t", ","}, func(s string) bool { return strings.Contains(text, s) }); i >= 0 {
		separator = []string{";", "\t", ","}[i]
	}
	for i, line := range strings.Split(text, "\n") {
		cells := strings.Fields(line)
		if separator != "" && strings.Trim(line, " ") != "" {
			cells = strings.Split(line, separator)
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

// withoutLabels drops a first row that counts from zero or has words, and then such a first column.
func withoutLabels(rows []row) []row {
	isLabels := func(cells []string) bool {
		for i, cell := range cells {
			if number := strings.TrimLeft(cell, "CPUcpuore _"); number == "" || strings.TrimLeft(number, "0") != strings.TrimLeft(strconv.Itoa(i), "0") {
				return false
			}
		}
		return len(cells) > 1
	}
	if top := rows[0].cells; len(rows) > 2 && (isLabels(top) || isLabels(top[1:])) {
		rows = rows[1:]
	}
	var first []string
	for _, r := range rows {
		first = append(first, r.cells[0])
	}
	for i := 0; isLabels(first) && i < len(rows); i++ {
		rows[i].cells = rows[i].cells[1:]
	}
	return rows
}

func (f *File) readMatrix(text []byte) error {
	const mostRows, quickest, slowest = 1024, 1, 5000
	rows := withoutLabels(rowsOf(string(text)))
	width := len(slices.MaxFunc(rows, func(a, b row) int { return len(a.cells) - len(b.cells) }).cells)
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
