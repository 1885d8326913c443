package tracefile

import (
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/report/display"
)

// whichMode says how ROSS writes the committed events. Mode 3 records at fossil collection,
// which only an optimistic run has.
const whichMode = "trace an optimistic run with --event-trace=3, and a sequential or conservative one with --event-trace=1"

// rossRun tells from a trace how ROSS wrote it, which the file does not say.
type rossRun struct {
	file    string
	records []rossRecord
	events  []traced
	lps     int
}

// refuse returns an error unless the records are the committed events of a whole run.
//
// What committed cannot be worked out from an optimistic run's mode 1. The file marks neither
// rollbacks nor cancellations, and an event that ran twice may have sent other events the
// second time. Those of the first time then look like the rest, unless their LP ran again.
func (r rossRun) refuse(orphans []index) error {
	if r.hasOnlyStragglers(orphans) {
		return r.missingCause(orphans, "no event is one that an LP sent to itself, so this looks like --event-trace=2, which records only the events that cause a rollback; "+whichMode)
	}
	for e, before := range r.successions {
		if now, earlier := r.records[e].received, r.records[before].received; now.time < earlier.time {
			return rossError(r.file, r.records[e].offset, "LP %d goes back from time %v to %v, so the trace holds events that were rolled back, as an optimistic run's does under --event-trace=1, "+
				"and it does not mark them; trace that run again with --event-trace=3, which records only committed events", now.lp, earlier.time, now.time)
		}
	}
	if orphans != nil {
		return r.missingCause(orphans, `ROSS drops records when its trace buffer overflows, and then prints "Stats buffer overflow": run it again with a larger --buffer-size. `+
			"Records are also missing under --event-trace=2, if the model's trace function leaves events out, and if the start of the file is cut off")
	}
	return nil
}

// hasOnlyStragglers reports whether most causes are missing, and every event came from another LP, as a straggler must.
func (r rossRun) hasOnlyStragglers(orphans []index) bool {
	return 2*len(orphans) > len(r.records) && !slices.ContainsFunc(r.records, func(e rossRecord) bool { return e.sent.lp == e.received.lp })
}

func (r rossRun) missingCause(orphans []index, why string) error {
	first := r.records[orphans[0]]
	return rossError(r.file, first.offset, "its cause is missing: LP %d sent it at time %v, but handled no event then that could have caused it (%s of %s have no cause); %s",
		first.sent.lp, first.sent.time, display.Count(int64(len(orphans))), display.Plural(len(r.records), "record"), why)
}

// successions yields each record, in the order of the file, with the one before it at its LP.
func (r rossRun) successions(yield func(e, before index) bool) {
	latest := slices.Repeat([]index{none}, r.lps)
	for e := range index(len(r.events)) {
		lp := r.events[e].lp
		if latest[lp] != none && !yield(e, latest[lp]) {
			return
		}
		latest[lp] = e
	}
}

// doubts looks for rollbacks that took no LP back by more than one event. Such an event is recorded
// twice, with an earlier one between. Twin events of a model look so only where ROSS has written out its
// buffer or collected fossils between the two, which is rare. So this is a strong sign, but no proof.
func (r rossRun) doubts() (notes []string) {
	var (
		twins, parted int
		rising        []index // the records so far that no later one undercuts or equals in time
		next          index
	)
	for e, before := range r.successions {
		if r.records[e].sent != r.records[before].sent || r.events[e].time != r.events[before].time {
			continue
		}
		for ; next <= e; next++ {
			for len(rising) > 0 && r.events[rising[len(rising)-1]].time >= r.events[next].time {
				rising = rising[:len(rising)-1]
			}
			rising = append(rising, next)
		}
		if twins++; len(rising) > 1 && rising[len(rising)-2] > before {
			parted++
		}
	}
	if 2*parted <= twins {
		return nil
	}
	return []string{fmt.Sprintf("the trace has %s repeated after an earlier one, as a rollback leaves them, and each repeat is replayed as an event; if the run was optimistic, trace it with --event-trace=3",
		display.Plural(parted, "record"))}
}
