package tracefile

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func quietly(float64) {}

// Every format must give the replay that the same events give as CSV with ids.
func TestOtherSimulatorsTracesReplayAsTheirEvents(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var lps []int
		var plain, log, ns3, objects, bare, warped strings.Builder
		for e := range rapid.IntRange(1, 30).Draw(t, "events") {
			lp, cause := rapid.IntRange(1, 12).Draw(t, "lp"), rapid.IntRange(0, e).Draw(t, "cause")
			from, parent, comma := lp, "", strings.Repeat(",", min(e, 1))
			if lps = append(lps, lp); cause > 0 {
				from, parent = lps[cause-1], fmt.Sprint(cause)
			}
			// Event n is at time n, so no two tie.
			fmt.Fprintf(&plain, "%d,%s,%d,%[1]d,\n", e+1, parent, lp)
			fmt.Fprintf(&log, "\nE # %d t %[1]d m %d ce %d msg 7\n- E # 0 is only printed\n", e+1, lp, cause)
			fmt.Fprintf(&ns3, `%s ["%d","%d","%d","%d"]`+"\n", comma, from, cause, lp, e+1)
			fmt.Fprintf(&objects, `%s {"rTS": %d, "dest": "n %d", "send_time": %d, "sLP": "n %d", "more": []}`, comma, e+1, lp, cause, from)
			fmt.Fprintf(&bare, "%d,%d,%d,%d,64\n", from, cause, lp, e+1)
			fmt.Fprintf(&warped, "n%d,n%d,%d,%d\n", from, lp, cause, e+1)
		}
		_, want := recordReplay(t, mustRead(t, header+plain.String()))
		readCSV := func(file string, text []byte, p Progress) (*Trace, error) { return ReadEventsCSV(file, text, nil, p) }
		for _, format := range []struct {
			text string
			is   func([]byte) bool
			read func(string, []byte, Progress) (*Trace, error)
		}{
			{"E # 0 t 0 m 1 ce -1 msg -1\nSB v 1286 rid x\n" + log.String(), IsEventLog, ReadEventLog},
			{`{"model_name" : "C:\dir", "events" : [` + ns3.String() + "]}", IsEventsJSON, ReadEventsJSON},
			{`{"events":[` + objects.String() + "]}", IsEventsJSON, ReadEventsJSON},
			{bare.String(), IsEventsCSV, readCSV},
			{strings.ReplaceAll(bare.String(), ",", "\t"), IsEventsCSV, readCSV},
			{"a,b,c,d\n" + warped.String(), IsEventsCSV, readCSV},
			{"source,dest,send_time,receive_time\n" + warped.String(), IsEventsCSV, readCSV},
		} {
			trace, err := format.read("t", []byte(format.text), quietly)
			if err != nil || !format.is([]byte(format.text)) || trace.notes != nil {
				t.Fatalf("%v in\n%s", err, format.text)
			}
			checkSound(t, trace)
			if _, got := recordReplay(t, trace); got != want {
				t.Fatalf("another history from\n%s", format.text)
			}
		}
	})
}

func TestAnEventLogMayBeginLate(t *testing.T) {
	trace, err := ReadEventLog("t", []byte(`SB ov 1537 ev 2
MF id 1 c x t y n Net cm 1
MF id 4 c x t y pid 1 n "my host[0]"
E # 50 t 2 m 4 ce 41 msg 1
CMB sm 4 tm 5 m f
E # 51 t 3 m 5 ce 50 msg 2
`), quietly)
	if err != nil {
		t.Fatal(err)
	}
	notes := strings.Join(trace.Notes(), "\n")
	if trace.LPName(0) != "Net.my host[0]" || trace.LPName(1) != "module 5" || trace.events[1].parent != 0 || !strings.Contains(notes, "causes of 1 of 2") || !strings.Contains(notes, "1 direct call") {
		t.Errorf("names %q, events %v, notes %s", trace.names, trace.events, notes)
	}
}

func TestDamagedTracesOfOtherSimulators(t *testing.T) {
	const first = "E # 1 t 1 m 2 ce 0 msg 0\n"
	for text, want := range map[string]string{
		"SB v 1\n":                            "t: has no events",
		first + "E # 2 t 2 m 2 ce 1":          "t:2: the file is truncated",
		first + first:                         "t:2: #: event 1 follows event 1",
		first + "E # 2 t 0.5 m 2 ce 1 msg 0":  "t:2: t: time goes back",
		first + "E # 2 t NaN m 2 ce 1 msg 0":  "t:2: t: needs a time",
		first + "E # 2 t 2 ce 1 msg 0":        "t:2: m: needs a whole number",
		first + "E # 2 t 2 m 2 ce 2 msg 0 \n": "t:2: ce: event 2 cannot be caused",
	} {
		_, err := ReadEventLog("t", []byte(text), quietly)
		checkRefusal(t, err, want)
	}
	for events, want := range map[string]string{
		`]}`:                             "t: has no events",
		`["a",0,"b",1],`:                 "t:2: events: the file is truncated",
		`["a",0,"b",1]`:                  "t:2: events: the file is truncated",
		`["a",0,"b",1] ["a"`:             "t:2: events: what follows is not JSON",
		`["a",0,"b",1]]}{"events":[]}`:   "t:2: events: a second list",
		`["a",0,"b"]]}`:                  "t:2: this event has 3 fields",
		`["a","b",0,1]]}`:                "t:2: sTS: needs a time",
		`["a",0,null,1]]}`:               "t:2: rLP: is empty",
		`["a",2,"b",1]]}`:                "t:2: this event is received at time 1, before",
		`{"source":"a"}]}`:               "t:2: events: an event must be",
		`["a",1,"b",2], ["a",3,"b",4]]}`: `t:2: LP "a" sent this event at time 1, but handled none`,
	} {
		_, err := ReadEventsJSON("t", []byte("{\"events\": [\n"+events), quietly)
		checkRefusal(t, err, want)
	}
}
