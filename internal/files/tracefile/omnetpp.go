package tracefile

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/sim"
)

var eventLogStart = regexp.MustCompile(`\A\x{FEFF}?\s*(SB +o?v +\d|E +# +\d)`)

// IsEventLog reports whether data begins as an event log of OMNeT++ does.
func IsEventLog(data []byte) bool { return eventLogStart.Match(data[:min(len(data), 4096)]) }

// eventLog is a log that is being read. Each line is an entry: a tag, and pairs of a key and a value.
type eventLog struct {
	Trace
	file string
	line int

	numbers            []int64 // of the events, rising
	lps                roster[int64]
	modules            map[int64]module
	lostCauses, direct int
}

type module struct {
	name   string
	parent int64
}

// ReadEventLog reads the log of OMNeT++ 4 to 6. Each module that handles events is an LP.
func ReadEventLog(file string, text []byte, progress Progress) (*Trace, error) {
	l, done := &eventLog{file: file, modules: map[int64]module{}}, 0
	for line := range bytes.Lines(text) {
		if l.line, done = l.line+1, done+len(line); isDue(l.line) {
			progress(0.8 * float64(done) / float64(len(text)))
		}
		if err := l.readEntry(line); err != nil {
			return nil, err
		}
	}
	if len(l.events) == 0 {
		return nil, &input.Error{File: file, Problem: "has no events (lines that begin with E #) after the initialisation; record an OMNeT++ run with record-eventlog = true"}
	}
	if len(l.lps.names) > kernel.MostLPs {
		return nil, tooMany(file, "LPs", kernel.MostLPs)
	}
	if l.lostCauses > 0 {
		l.notes = append(l.notes, fmt.Sprintf("the log lacks the causes of %s of %s, as it does if recording began late or had gaps; those are first events",
			display.Count(int64(l.lostCauses)), display.Plural(len(l.events), "event")))
	}
	if l.direct > 0 {
		l.notes = append(l.notes, fmt.Sprintf("the log has %s from one module into another, which the replay leaves out; a parallel run would have to keep such modules together",
			display.Plural(l.direct, "direct call")))
	}
	l.lps.renumber(l.events, cmp.Compare)
	for _, id := range l.lps.names {
		l.names = append(l.names, l.pathOf(id))
	}
	l.connect(cmp.Compare, progress.part(0.8, 1))
	return new(l.Trace), nil
}

func (l *eventLog) readEntry(line []byte) error {
	tag, rest := bytes.TrimLeft(line, " \t\ufeff"), []byte(nil)
	if end := bytes.IndexAny(tag, " \t\r\n"); end >= 0 {
		tag, rest = tag[:end], tag[end:]
	}
	switch string(tag) {
	case "E":
		e := parseEntry(rest)
		if !bytes.HasSuffix(line, []byte("\n")) && e["msg"] == "" {
			return l.errorf("", "the file is truncated within this event; remove the line, or record the run again")
		}
		return l.readEvent(e)
	case "MC", "MF":
		e := parseEntry(rest)
		id, _ := strconv.ParseInt(e["id"], 10, 64) // a module without a name goes by its number
		parent, _ := strconv.ParseInt(e["pid"], 10, 64)
		l.modules[id] = module{e["n"], parent}
	case "MB", "CMB":
		if e := parseEntry(rest); len(l.events) > 0 && e["sm"] != e["tm"] {
			l.direct++
		}
	}
	return nil
}

var token = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\S+`)

func parseEntry(text []byte) map[string]string {
	words := strings.Fields(string(text))
	if bytes.IndexByte(text, '"') >= 0 {
		words = token.FindAllString(string(text), -1)
	}
	entry := map[string]string{}
	for ; len(words) >= 2; words = words[2:] {
		entry[words[0]] = strings.Trim(words[1], `"`)
	}
	return entry
}

func (l *eventLog) readEvent(e map[string]string) error {
	const initialisation = 0
	e["ce"] = cmp.Or(e["ce"], "-1")
	var values [3]int64
	for i, key := range []string{"#", "m", "ce"} {
		var err error
		if values[i], err = strconv.ParseInt(e[key], 10, 64); err != nil {
			return l.errorf(key, "needs a whole number, not %s; the line is damaged", input.Quote(e[key]))
		}
	}
	number, id, cause := values[0], values[1], values[2]
	time, err := strconv.ParseFloat(e["t"], 64)
	last := len(l.events) - 1
	switch {
	case err != nil || !(time >= 0 && time <= math.MaxFloat64):
		return l.errorf("t", "needs a time of zero or more, not %s; the line is damaged", input.Quote(e["t"]))
	case last >= 0 && number <= l.numbers[last]:
		return l.errorf("#", "event %d follows event %d; keep only one run in the file", number, l.numbers[last])
	case last >= 0 && sim.Time(time) < l.events[last].time:
		return l.errorf("t", "time goes back from %v to %v; the line is damaged", l.events[last].time, time)
	case cause >= number && cause > initialisation:
		return l.errorf("ce", "event %d cannot be caused by event %d, which is no earlier; the line is damaged", number, cause)
	case len(l.events) == mostEvents:
		return tooMany(l.file, "events", mostEvents)
	case number == initialisation && (e["msg"] == "-1" || e["msg"] == ""): // it handles no message
		return nil
	}
	parent := none
	if at, found := slices.BinarySearch(l.numbers, cause); found {
		parent = index(at)
	} else if cause > initialisation {
		l.lostCauses++
	}
	l.events, l.numbers = append(l.events, traced{sim.Time(math.Abs(time)), l.lps.number(id), parent}), append(l.numbers, number)
	return nil
}

func (l *eventLog) pathOf(id int64) string {
	const deepest = 64
	var path []string
	for m := l.modules[id]; m.name != "" && len(path) < deepest; m = l.modules[m.parent] {
		path = append(path, m.name)
	}
	slices.Reverse(path)
	return cmp.Or(strings.Join(path, "."), fmt.Sprint("module ", id))
}

func (l *eventLog) errorf(key, format string, args ...any) error {
	return &input.Error{File: l.file, Line: l.line, Key: key, Problem: fmt.Sprintf(format, args...)}
}
