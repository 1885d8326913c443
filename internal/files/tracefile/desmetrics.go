package tracefile

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/sim"
)

// The fields of an event in the traces of desMetrics, which ns-3 and warped write, in their usual order.
const (
	source = iota
	sendTime
	target
	receiveTime
	numFields
)

// fieldNames has each field's name in the specification, and then those that simulators have used.
var fieldNames = [numFields][]string{
	{"sLP", "source", "sender", "src"}, {"sTS", "send_time", "sendtime", "sent"},
	{"rLP", "dest", "destination", "receiver", "target"}, {"rTS", "receive_time", "receivetime", "recv_time", "received"},
}

// columnsOf returns where each field is among some names, if all are.
func columnsOf(names []string) (columns [numFields]int, found bool) {
	for field, known := range fieldNames {
		columns[field] = slices.IndexFunc(names, func(name string) bool {
			name = strings.ReplaceAll(strings.TrimSpace(name), " ", "_")
			return slices.ContainsFunc(known, func(k string) bool { return strings.EqualFold(k, name) })
		})
	}
	return columns, !slices.Contains(columns[:], -1)
}

var usualColumns = [numFields]int{source, sendTime, target, receiveTime}

// passages gathers such events.
type passages struct {
	file    string
	text    []byte
	records []passage[float64]
	lps     roster[string]
}

// add takes the event that ends at an offset of the text.
func (p *passages) add(offset int, cells []string, columns [numFields]int) error {
	if len(cells) <= slices.Max(columns[:]) {
		return p.errorf(offset, "", "this event has %d fields; it needs a source, a send time, a target and a receive time", len(cells))
	}
	var ends [2]moment[float64]
	for i := range ends {
		name, written := strings.TrimSpace(cells[columns[2*i]]), cells[columns[2*i+1]]
		time, err := input.Float(strings.TrimSpace(written))
		switch {
		case name == "":
			return p.errorf(offset, fieldNames[2*i][0], "is empty; name an LP")
		case err != nil || time < 0:
			return p.errorf(offset, fieldNames[2*i+1][0], "needs a time of zero or more, not %s", input.Quote(written))
		}
		ends[i] = moment[float64]{uint32(p.lps.number(name)), math.Abs(time)}
	}
	if ends[1].time < ends[0].time {
		return p.errorf(offset, "", "this event is received at time %v, before it is sent at %v; the fields are a source, a send time, a target and a receive time", ends[1].time, ends[0].time)
	}
	if len(p.records) == mostEvents {
		return tooMany(p.file, "events", mostEvents)
	}
	p.records = append(p.records, passage[float64]{ends[0], ends[1], offset})
	return nil
}

// trace infers the causes. Events without one are allowed, since a simulation may be given events while it pauses.
func (p *passages) trace(progress Progress) (*Trace, error) {
	if len(p.records) == 0 {
		return nil, &input.Error{File: p.file, Problem: "has no events; trace a run that has some"}
	}
	t := &Trace{events: make([]traced, len(p.records))}
	var lps roster[string] // without those that only send
	for e, r := range p.records {
		t.events[e] = traced{sim.Time(r.received.time), lps.number(p.lps.names[r.received.lp]), none}
	}
	if len(lps.names) > kernel.MostLPs {
		return nil, tooMany(p.file, "LPs", kernel.MostLPs)
	}
	if orphans := matchCauses(p.records, t.events, progress.part(0, 0.8)); orphans != nil {
		first := p.records[orphans[0]]
		lost := fmt.Sprintf("%s of %s have no cause", display.Count(int64(len(orphans))), display.Plural(len(p.records), "event"))
		if 2*len(orphans) > len(p.records) {
			return nil, p.errorf(first.offset, "", "LP %s sent this event at time %v, but handled none then, and %s; trace all events of a run, as source, send time, target and receive time, or give CSV with ids its header",
				input.Quote(p.lps.names[first.sent.lp]), first.sent.time, lost)
		}
		t.notes = []string{lost + " in the trace, and are first events"}
	}
	lps.renumber(t.events, compareNames)
	t.names = lps.names
	t.connect(cmp.Compare, progress.part(0.8, 1))
	return t, nil
}

func (p *passages) errorf(offset int, key, format string, args ...any) error {
	line := 1 + bytes.Count(p.text[:min(max(offset-1, 0), len(p.text))], []byte("\n"))
	return &input.Error{File: p.file, Line: line, Key: key, Problem: fmt.Sprintf(format, args...)}
}
