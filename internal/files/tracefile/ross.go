package tracefile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
)

// rossRecordSize is that of a record without the model's data, which follows it.
const rossRecordSize = 24

// rossRecord is an event of ROSS's --event-trace.
type rossRecord = passage[float32]

// decodeROSS reads the record at an offset, and the length of its model data.
func decodeROSS(data []byte, offset int) (r rossRecord, modelData int64) {
	const from, to, sent, received, dataLength = 0, 4, 8, 12, 20
	word := func(at int) uint32 { return binary.LittleEndian.Uint32(data[offset+at:]) }
	r.sent = moment[float32]{word(from), math.Float32frombits(word(sent))}
	r.received = moment[float32]{word(to), math.Float32frombits(word(received))}
	r.offset = offset
	return r, int64(word(dataLength))
}

// IsROSS reports whether data begins with a likely record. No text does: the
// length of the model data has two zero bytes, and in UTF-32, where a character
// has too, the times would be absurdly small.
func IsROSS(data []byte) bool {
	if len(data) < rossRecordSize {
		return false
	}
	r, modelData := decodeROSS(data, 0)
	likely := func(time float32) bool { return time == 0 || time > 1e-30 }
	return modelData < 1<<16 && likely(r.sent.time) && likely(r.received.time)
}

// ReadROSS reads ROSS's binary event trace. It refuses one that is not the committed events of a whole run.
func ReadROSS(file string, data []byte, progress Progress) (*Trace, error) {
	records, err := splitROSS(file, data, progress.part(0, 0.15))
	if err != nil {
		return nil, err
	}
	t := &Trace{events: make([]traced, len(records)), timesAre32Bit: true}
	var lps roster[uint32]
	for e, r := range records {
		t.events[e] = traced{sim.Time(math.Abs(float64(r.received.time))), lps.number(r.received.lp), none}
	}
	if len(lps.names) > kernel.MostLPs {
		return nil, tooMany(file, "LPs", kernel.MostLPs)
	}
	orphans := matchCauses(records, t.events, progress.part(0.2, 0.8))
	run := rossRun{file, records, t.events, len(lps.names)}
	if err := run.refuse(orphans); err != nil {
		return nil, err
	}
	t.notes, t.clock = run.doubts(), readWallClock(data, records, t.events, len(lps.names))
	lps.renumber(t.events, cmp.Compare)
	for _, name := range lps.names {
		t.names = append(t.names, strconv.FormatUint(uint64(name), 10))
	}
	t.connect(cmp.Compare, progress.part(0.85, 1))
	return t, nil
}

func splitROSS(file string, data []byte, progress Progress) ([]rossRecord, error) {
	if len(data) == 0 {
		return nil, &input.Error{File: file, Problem: "is empty; " + whichMode}
	}
	const remedy = "check that this is the whole of an event trace that ROSS wrote"
	var records []rossRecord
	for offset := 0; offset < len(data); {
		left := len(data) - offset - rossRecordSize
		if left < 0 {
			return nil, rossError(file, offset, "the file is truncated after %d of its %d bytes; %s", len(data)-offset, rossRecordSize, remedy)
		}
		r, modelData := decodeROSS(data, offset)
		switch sent, received := r.sent.time, r.received.time; {
		case !(sent >= 0 && received >= 0 && max(sent, received) <= math.MaxFloat32):
			return nil, rossError(file, offset, "it is sent at time %v and received at %v, but times must be finite and not negative; %s", sent, received, remedy)
		case received < sent:
			return nil, rossError(file, offset, "it is received at time %v, before it is sent at %v; %s", received, sent, remedy)
		case modelData > int64(left):
			return nil, rossError(file, offset, "the file is truncated after %d of its %d bytes of model data; %s", left, modelData, remedy)
		case len(records) == mostEvents:
			return nil, tooMany(file, "events", mostEvents)
		}
		if records = append(records, r); isDue(len(records)) {
			progress(float64(offset) / float64(len(data)))
		}
		offset += rossRecordSize + int(modelData)
	}
	return records, nil
}

func rossError(file string, offset int, format string, args ...any) error {
	return &input.Error{File: file, Key: fmt.Sprint("record at offset ", offset), Problem: fmt.Sprintf(format, args...)}
}
