package page

import (
	"regexp"
	"slices"
)

// Table is rows of text. A column of numbers, with or without units, is aligned to the right.
type Table struct {
	Caption string
	// Header may be nil.
	Header []string
	Rows   [][]string
	// MarkedRows and MarkedCells stand out. Both count in Rows, from zero.
	MarkedRows  []int
	MarkedCells []Cell
}

// Cell is a place in a table.
type Cell struct{ Row, Column int }

type cellView struct {
	Text            string
	Numeric, Marked bool
}

var (
	number  = regexp.MustCompile(`^[-+−±<>≤≥~×] ?\.?\d|^\.?\d`)
	nothing = regexp.MustCompile(`^([-–—]|n/a|NaN|[-+−]?(Inf|∞))?$`)
	prose   = regexp.MustCompile(`\pL{3} \pL|\pL \pL{3}`)
)

func (t Table) isNumeric(column int) (found bool) {
	for _, row := range t.Rows {
		if column >= len(row) || nothing.MatchString(row[column]) {
			continue
		}
		if !number.MatchString(row[column]) || prose.MatchString(row[column]) {
			return false
		}
		found = true
	}
	return found
}

func (t Table) view() (string, any, error) {
	columns := len(t.Header)
	for _, row := range t.Rows {
		columns = max(columns, len(row))
	}
	blank := make([]cellView, columns)
	for column := range blank {
		blank[column].Numeric = t.isNumeric(column)
	}
	cells := func(row int, texts []string) []cellView {
		views := slices.Clone(blank)
		for column, text := range texts {
			views[column].Text = text
		}
		for column := range views {
			views[column].Marked = slices.Contains(t.MarkedRows, row) || slices.Contains(t.MarkedCells, Cell{row, column})
		}
		return views
	}
	data := struct {
		Caption string
		Header  []cellView
		Rows    [][]cellView
	}{Caption: t.Caption}
	if len(t.Header) > 0 {
		data.Header = cells(-1, t.Header)
	}
	for i, row := range t.Rows {
		data.Rows = append(data.Rows, cells(i, row))
	}
	return "table", data, nil
}
