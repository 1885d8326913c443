package tracefile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
)

func newEventsReader(text []byte) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(text))
	r.FieldsPerRecord, r.TrimLeadingSpace, r.Comment = -1, true, '#'
	first, _, _ := bytes.Cut(bytes.TrimSpace(text), []byte("\n"))
	for _, separator := range ";\t" {
		if bytes.Count(first, []byte{byte(separator)}) >= numFields-1 {
			r.Comma, r.TrimLeadingSpace = separator, false
		}
	}
	return r
}

// layoutOf tells the columns of a CSV file of events from its first rows.
func layoutOf(text []byte) (columns [numFields]int, hasHeader, found bool) {
	r := newEventsReader(text)
	first, _ := r.Read() // a row that cannot be read has no columns
	second, _ := r.Read()
	numeric := func(row []string, at ...int) bool {
		return len(row) >= numFields && !slices.ContainsFunc(at, func(i int) bool { return !isNumeric(strings.TrimSpace(row[i])) })
	}
	if columns, found = columnsOf(first); found {
		return columns, true, true
	}
	if numeric(first, sendTime, receiveTime) {
		return usualColumns, false, true
	}
	// warped has a header, and both LPs before the times.
	return [numFields]int{0, 2, 1, 3}, true, len(first) == numFields && !numeric(first, 3) && numeric(second, 2, 3) && !numeric(second, 1) && second[1] != ""
}

// IsEventsCSV reports whether text is a table with the four fields of desMetrics.
func IsEventsCSV(text []byte) bool {
	_, _, found := layoutOf(text)
	return found
}

// ReadEventsCSV reads such a table. The names of its columns are given if a summary has them.
func ReadEventsCSV(file string, text []byte, format []string, progress Progress) (*Trace, error) {
	p, r := &passages{file: file, text: text}, newEventsReader(text)
	columns, hasHeader, found := layoutOf(text)
	if format != nil {
		hasHeader = hasHeader && found
		columns, _ = columnsOf(format)
	}
	for ; ; hasHeader = false {
		row, err := r.Read()
		offset := int(r.InputOffset())
		switch {
		case errors.Is(err, io.EOF):
			return p.trace(progress.part(0.6, 1))
		case err != nil:
			return nil, p.errorf(offset, "", "a quotation mark is out of place or never closed, so the file may be cut off")
		case hasHeader || strings.TrimSpace(strings.Join(row, "")) == "":
			continue
		}
		if err := p.add(offset, row, columns); err != nil {
			return nil, err
		}
		if isDue(len(p.records)) {
			progress(0.6 * float64(offset) / float64(len(text)))
		}
	}
}
