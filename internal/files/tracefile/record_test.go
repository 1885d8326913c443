package tracefile

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/twemu/twemu/sim"
)

// watchdog withdraws a timer at every tick. It also sends an event far ahead, which does arrive.
var watchdog = &sim.Model[sim.Timer, bool]{
	LPs:   2,
	Start: func(c *sim.Context[bool], _ *sim.Timer) { c.Send(c.Self(), 1, true) },
	Handle: func(c *sim.Context[bool], timer *sim.Timer, tick bool) {
		if tick {
			c.Withdraw(timer)
			*timer = c.SetTimer(5, false)
			c.Send(1-c.Self(), 300, false)
			c.Send(c.Self(), 1, true)
		}
	},
}

func TestWithdrawnTimersDoNotPileUp(t *testing.T) {
	const capacity = 700
	var r *Recorder
	roomy, _ := record(t, watchdog, 2000, func(out *bytes.Buffer) *Recorder { return NewRecorder(out, number) })
	tight, _ := record(t, watchdog, 2000, func(out *bytes.Buffer) *Recorder {
		r = NewRecorder(out, number)
		r.parents.capacity = capacity
		return r
	})
	if len(r.parents.recent) >= capacity || len(r.parents.batches) == 0 {
		t.Errorf("%d events are in memory, and %d batches on disk", len(r.parents.recent), len(r.parents.batches))
	}
	if first := strings.Count(tight, ",,"); tight != roomy || first != 2 {
		t.Errorf("moving events to disk changes the trace, which has %d first events", first)
	}
}

func TestLongChainWithoutDelay(t *testing.T) {
	const events = 100_000
	text := []byte(header + "1,,0,1,\n")
	for id := 2; id <= events; id++ {
		text = fmt.Appendf(text, "%d,%d,%d,1,\n", id, id-1, id%3)
	}
	if recorded, _ := recordReplay(t, mustRead(t, string(text))); recorded != string(text) {
		t.Error("the replay differs from the trace")
	}
	_, err := readCSV(bytes.Replace(text, []byte("1,,"), fmt.Appendf(nil, "1,%d,", events), 1))
	checkRefusal(t, err, `t.csv:2: parent: event "1" is its own ancestor`)
}

func TestNamesAreNotWrittenAsFormulas(t *testing.T) {
	if got, _ := recordReplay(t, mustRead(t, header+"a,,=1+1,1,\n")); got != header+"1,,'=1+1,1,\n" {
		t.Errorf("recorded %q", got)
	}
}
