package tracefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/twemu/twemu/internal/files/input"
)

var (
	eventsKey  = regexp.MustCompile(`"events"\s*:\s*\[`)
	summaryKey = regexp.MustCompile(`"event_data"\s*:\s*\{`)
	graphKey   = regexp.MustCompile(`"nodes"\s*:`)
)

// IsEventsJSON reports whether text is JSON with a list of events.
func IsEventsJSON(text []byte) bool {
	at := eventsKey.FindIndex(text)
	return at != nil && !graphKey.Match(text[:at[0]])
}

// ReadEventsJSON reads such a list, of arrays or of objects. What comes before it need not be JSON, since ns-3 escapes nothing there.
func ReadEventsJSON(file string, text []byte, progress Progress) (*Trace, error) {
	p, start := &passages{file: file, text: text}, eventsKey.FindIndex(text)[1]-1
	decoder := json.NewDecoder(bytes.NewReader(text[start:]))
	decoder.UseNumber()
	offset := func() int { return start + int(decoder.InputOffset()) }
	_, err := decoder.Token()
	for err == nil && decoder.More() {
		var event any
		if err = decoder.Decode(&event); err != nil {
			break
		}
		if err := p.addJSON(offset(), event); err != nil {
			return nil, err
		}
		if isDue(len(p.records)) {
			progress(0.7 * float64(offset()) / float64(len(text)))
		}
	}
	if err == nil {
		_, err = decoder.Token()
	}
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, p.errorf(len(text), "events", "the file is truncated: the list is never closed, as when a run is killed; trace it again, or end the list with ]} after a whole event")
	case err != nil:
		return nil, p.errorf(offset(), "events", "what follows is not JSON: %v", err)
	case eventsKey.Match(text[offset():]):
		return nil, p.errorf(offset(), "events", "a second list follows; keep only one run in the file")
	}
	return p.trace(progress.part(0.7, 1))
}

func (p *passages) addJSON(offset int, event any) error {
	var names, cells []string
	add := func(value any) {
		switch value.(type) {
		case string, json.Number:
			cells = append(cells, fmt.Sprint(value))
		default:
			cells = append(cells, "")
		}
	}
	switch event := event.(type) {
	case []any:
		for _, value := range event {
			add(value)
		}
		return p.add(offset, cells, usualColumns)
	case map[string]any:
		for name, value := range event {
			add(value)
			names = append(names, name)
		}
		if columns, found := columnsOf(names); found {
			return p.add(offset, cells, columns)
		}
	}
	return p.errorf(offset, "events", "an event must be [source, send time, target, receive time], or have the keys sLP, sTS, rLP and rTS")
}

// Summary is the JSON of desMetrics whose events are in a CSV file of their own.
type Summary struct {
	File   string   `json:"file_name"`
	Format []string `json:"format"`
}

// ReadSummary returns nil if text is no summary.
func ReadSummary(file string, text []byte) (*Summary, error) {
	at := summaryKey.FindIndex(text)
	if at == nil {
		return nil, nil
	}
	s := &Summary{}
	err := json.NewDecoder(bytes.NewReader(text[at[1]-1:])).Decode(s)
	if _, found := columnsOf(s.Format); err != nil || s.File == "" || !found {
		return nil, &input.Error{File: file, Key: "event_data", Problem: `needs a "file_name", and a "format" that lists sLP, sTS, rLP and rTS`}
	}
	return s, nil
}
