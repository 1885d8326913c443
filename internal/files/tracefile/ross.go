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

// moment is a time at an LP, as ROSS numbers it.
type moment struct {
	lp   uint32
	time float32
}

// rossRecord is an event of ROSS's --event-trace.
type rossRecord struct {
	sent, received moment
	offset         int
}

// decodeROSS reads the record at an offset, and the length of its model data.
func decodeROSS(data []byte, offset int) (r rossRecord, modelData int64) {
	const source, destination, sendTime, receiveTime, dataLength = 0, 4, 8, 12, 20
	word := func(at int) uint32 { return binary.LittleEndian.Uint32(data[offset+at:]) }
	r.sent = moment{word(source), math.Float32frombits(word(sendTime))}
	r.received = moment{word(destination), math.Float32frombits(word(receiveTime))}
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

// ReadROSS reads ROSS's binary event trace.
func ReadROSS(file string, data []byte) (*Trace, error) {
	records, err := splitROSS(file, data)
	if err != nil {
		return nil, err
	}
	t := &Trace{events: make([]traced, len(records))}
	var lps roster[uint32]
	for e, r := range records {
		t.events[e] = traced{sim.Time(math.Abs(float64(r.received.time))), lps.number(r.received.lp), none}
	}
	if len(lps.names) > kernel.MostLPs {
		return nil, tooMany(file, "LPs", kernel.MostLPs)
	}
	if e := matchCauses(records, t.events); e != none {
		r := records[e]
		return nil, rossError(file, r.offset, "its cause is missing: LP %d sent it at time %v, but handled no event then that could have caused it; the trace must be whole, from the start of the run", r.sent.lp, r.sent.time)
	}
	lps.renumber(t.events, cmp.Compare)
	for _, name := range lps.names {
		t.names = append(t.names, strconv.FormatUint(uint64(name), 10))
	}
	t.connect(cmp.Compare)
	return t, nil
}

func splitROSS(file string, data []byte) ([]rossRecord, error) {
	if len(data) == 0 {
		return nil, &input.Error{File: file, Problem: "is empty; run ROSS with --event-trace=1"}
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
		records = append(records, r)
		offset += rossRecordSize + int(modelData)
	}
	return records, nil
}

func rossError(file string, offset int, format string, args ...any) error {
	return &input.Error{File: file, Key: fmt.Sprint("record at offset ", offset), Problem: fmt.Sprintf(format, args...)}
}
