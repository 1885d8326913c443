package tracefile

import (
	"bytes"
	"context"
	"encoding/binary"
	"strconv"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/eventwork"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
)

// failer is what testing and rapid have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

const header = "id,parent,lp,time,work\n"

func readCSV(text []byte) (*Trace, error)  { return ReadCSV("t.csv", text, func(float64) {}) }
func readROSS(data []byte) (*Trace, error) { return ReadROSS("t.bin", data, func(float64) {}) }

func mustRead(t failer, text string) *Trace {
	t.Helper()
	trace, err := readCSV([]byte(text))
	if err != nil {
		t.Fatalf("%v", err)
	}
	return trace
}

func number(lp sim.LP) string { return strconv.Itoa(int(lp)) }

// record runs a model sequentially, and returns its trace and digest.
func record[S, M any](t failer, model *sim.Model[S, M], end sim.Time, begin func(*bytes.Buffer) *Recorder) (string, uint64) {
	t.Helper()
	var out bytes.Buffer
	r := begin(&out)
	outcome, err := seq.Run(context.Background(), model, kernel.Job{Machine: platform.NewNative(1), End: end, Record: r.Record}, seq.Defaults())
	if closeErr := r.Close(); err != nil || closeErr != nil {
		t.Fatalf("%v, %v", err, closeErr)
	}
	return out.String(), outcome.Digest
}

func recordReplay(t failer, trace *Trace) (string, uint64) {
	t.Helper()
	return record(t, trace.Replay(eventwork.Settings{}), event.Forever, func(out *bytes.Buffer) *Recorder { return NewRecorder(out, trace.LPName) })
}

// checkSound holds of every trace that a reader accepts: all its events are sent, and none sooner than its link allows.
func checkSound(t failer, trace *Trace) {
	t.Helper()
	var sent []index
	for lp := range trace.names {
		sent = append(sent, trace.firstEvents(sim.LP(lp))...)
	}
	for i := 0; i < len(sent); i++ {
		cause := trace.events[sent[i]]
		for _, e := range trace.children(sent[i]) {
			effect, lookahead := trace.events[e], event.Forever
			for _, link := range trace.links[cause.lp] {
				if link.To == effect.lp {
					lookahead = link.Lookahead
				}
			}
			if effect.lp == cause.lp {
				lookahead = 0
			}
			if !(lookahead >= 0 && effect.time >= cause.time+lookahead) {
				t.Fatalf("%v sends %v over a link with lookahead %v", cause, effect, lookahead)
			}
			sent = append(sent, e)
		}
	}
	if len(sent) != len(trace.events) {
		t.Fatalf("%d of %d events are sent", len(sent), len(trace.events))
	}
}

func checkRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if !input.IsBad(err) || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

// rossEvent is a record as ROSS writes it.
type rossEvent struct {
	From, To             uint32
	Sent, Received, Wall float32
	ModelData            uint32
}

func rossFile(events ...rossEvent) (data []byte) {
	for _, e := range events {
		data, _ = binary.Append(data, binary.LittleEndian, e) // The type has a fixed size.
		data = append(data, bytes.Repeat([]byte{0xff}, int(e.ModelData))...)
	}
	return data
}
