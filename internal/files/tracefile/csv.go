package tracefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/csvfile"
	"github.com/twemu/twemu/internal/files/input"
)

var requiredColumns = []string{"id", "parent", "lp", "time"}

// IsCSV reports whether text seems meant as a trace.
func IsCSV(text []byte) bool { return csvfile.HasHeader(text, requiredColumns...) }

// row is what is kept of a line until every id is known.
type row struct {
	id, parent string
	line       int
}

type csvReader struct {
	Trace
	cells
	file string
	rows []row
}

// ReadCSV reads a trace from text as package textfile returns it.
func ReadCSV(file string, text []byte, progress Progress) (*Trace, error) {
	table, err := csvfile.Open(file, text, requiredColumns...)
	if err != nil {
		return nil, err
	}
	r := &csvReader{file: file, cells: newCells(table)}
	for parsing := progress.part(0, 0.55); table.Next(); {
		if err := r.readRow(table.Line); err != nil {
			return nil, err
		}
		if isDue(len(r.rows)) {
			parsing(table.ShareRead())
		}
	}
	if err := cmp.Or(table.Err(), r.timeColumn.CheckDecimals(), r.workColumn.CheckDecimals()); err != nil {
		return nil, err
	}
	if len(r.rows) == 0 {
		return nil, table.Errorf("the trace has no events; add a row for each below the header")
	}
	if err := r.findParents(progress.part(0.55, 0.9)); err != nil {
		return nil, err
	}
	if e := r.cycle(); e != none {
		return nil, r.errorf(e, "parent", "event %s is its own ancestor, so nothing causes it; leave the parent of a first event empty", input.Quote(r.rows[e].id))
	}
	if name := r.workColumn.Lookalike(); name != "" {
		r.notes = []string{fmt.Sprintf(`the trace's column %s is ignored; if it holds the events' work, call it "work", or "work (us)" to give a unit`, input.Quote(name))}
	}
	r.lps.renumber(r.events, compareNames)
	r.names = r.lps.names
	r.connect(func(a, b index) int { return compareNames(r.rows[a].id, r.rows[b].id) }, progress.part(0.92, 1))
	return new(r.Trace), nil // a copy, so that the rows can be freed
}

func (r *csvReader) readRow(line int) error {
	id, idErr := r.idColumn.Required()
	lp, lpErr := r.readLP()
	time, timeErr := r.readTime()
	work, workErr := r.readWork()
	switch err := cmp.Or(idErr, lpErr, timeErr, workErr); {
	case err != nil:
		return err
	case len(r.events) == mostEvents:
		return tooMany(r.file, "events", mostEvents)
	case lp >= kernel.MostLPs:
		return tooMany(r.file, "LPs", kernel.MostLPs)
	}
	if work != unstated && r.work == nil {
		r.work = slices.Repeat(append(r.work, unstated), len(r.events))
	}
	if r.work != nil {
		r.work = append(r.work, work)
	}
	r.events = append(r.events, traced{time, lp, none})
	r.rows = append(r.rows, row{id, r.parentColumn.Text(), line})
	return nil
}

// blanks are what programs write for an empty cell.
var blanks = []string{"na", "n/a", "#n/a", "<na>", "nan", "null", "none", "nil", `\n`, "-"}

func (r *csvReader) findParents(progress Progress) error {
	indexing, lookingUp := progress.part(0, 0.55), progress.part(0.55, 1)
	byID := make(map[string]index, len(r.rows))
	for e, row := range r.rows {
		indexing.count(e, len(r.rows))
		if byID[row.id] = index(e); len(byID) <= e {
			return r.repeated(index(e))
		}
	}
	for i, row := range r.rows {
		if lookingUp.count(i, len(r.rows)); row.parent == "" {
			continue
		}
		e := index(i)
		parent, found := byID[row.parent]
		if !found { // Data frames write 7.0 in a column that has empty cells.
			if number, err := input.Integer(row.parent); err == nil {
				parent, found = byID[number.String()]
			}
		}
		switch {
		case !found && slices.Contains(blanks, strings.ToLower(row.parent)):
			continue
		case !found:
			return r.errorf(e, "parent", "no event has the id %s; add the missing parent, or leave the cell empty for a first event", input.Quote(row.parent))
		case r.events[e].time < r.events[parent].time:
			return r.errorf(e, "time", "event %s at time %v comes before its cause, %s at time %v on line %d; correct a time or the parent",
				input.Quote(row.id), r.events[e].time, input.Quote(row.parent), r.events[parent].time, r.rows[parent].line)
		}
		r.events[e].parent = parent
	}
	return nil
}

func (r *csvReader) repeated(e index) error {
	id := r.rows[e].id
	first := r.rows[slices.IndexFunc(r.rows, func(other row) bool { return other.id == id })]
	return r.errorf(e, "id", "%s is repeated, first on line %d; give each event an id of its own", input.Quote(id), first.line)
}

func (r *csvReader) errorf(e index, column, format string, args ...any) error {
	return &input.Error{File: r.file, Line: r.rows[e].line, Key: column, Problem: fmt.Sprintf(format, args...)}
}
