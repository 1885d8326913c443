package tracefile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/files/textfile"
	"github.com/twemu/twemu/sim"
)

// drawRows returns a forest with many ties, and delays that floating point does not add exactly.
func drawRows(t *rapid.T) (rows []string) {
	var times []float64
	for e := range rapid.IntRange(1, 40).Draw(t, "events") {
		parent, time := "", rapid.OneOf(rapid.SampledFrom([]float64{0, 1, 0.1}), rapid.Float64Range(0, 1e3)).Draw(t, "delay")
		if p := rapid.IntRange(-1, e-1).Draw(t, "parent"); p >= 0 {
			parent, time = fmt.Sprint("e", p), times[p]+time
		}
		lp := rapid.SampledFrom([]string{"0", "7", "123456789012345678901234567890", "hub", "hub, \"2\""}).Draw(t, "lp")
		work := rapid.SampledFrom([]string{"", "3ns", "7instr", "1ns+2instr"}).Draw(t, "work")
		times, rows = append(times, time), append(rows, fmt.Sprintf("e%d,%s,\"%s\",%v,%s\n", e, parent, strings.ReplaceAll(lp, `"`, `""`), time, work))
	}
	return rows
}

// ancestries describes each event by its own figures and those of its ancestors.
func ancestries(t *Trace) (all []string) {
	for e := range index(len(t.events)) {
		text := ""
		for ; e != none; e = t.events[e].parent {
			work := unstated
			if t.work != nil {
				work = t.work[e]
			}
			text += fmt.Sprintf("%s %v %d %d < ", t.names[t.events[e].lp], t.events[e].time, work.Time, work.Instructions)
		}
		all = append(all, text)
	}
	slices.Sort(all)
	return all
}

func TestReplayCommitsTheTraceWhateverItsOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := drawRows(t)
		trace := mustRead(t, header+strings.Join(rows, ""))
		checkSound(t, trace)
		recorded, digest := recordReplay(t, trace)
		if _, shuffled := recordReplay(t, mustRead(t, header+strings.Join(rapid.Permutation(rows).Draw(t, "order"), ""))); shuffled != digest {
			t.Fatalf("the order of rows changes the digest")
		}
		if got, want := ancestries(mustRead(t, recorded)), ancestries(trace); !slices.Equal(got, want) {
			t.Fatalf("replayed %q, want %q", got, want)
		}
		if again, _ := recordReplay(t, mustRead(t, recorded)); again != recorded {
			t.Fatalf("recorded\n%s\nand then\n%s", recorded, again)
		}
	})
}

func TestLookaheadIsRoundedDown(t *testing.T) {
	const now, at sim.Time = 0.3, 0.9
	a, b := now, at
	if a+(b-a) <= b {
		t.Fatal("these times do not round up")
	}
	if got := lookaheadOf(a, b); a+got > b || got < 0.599999999 {
		t.Errorf("lookahead %v", got)
	}
}

func TestLPsAreNumberedInTheOrderOfTheirNames(t *testing.T) {
	trace := mustRead(t, header+"a,,lp10,1\nb,,1e3,1\nc,,lp9,1\nd,,1000.0,1\ne,,020,1\n")
	if want := []string{"20", "1000", "lp9", "lp10"}; !slices.Equal(trace.names, want) {
		t.Errorf("LPs %q, want %q", trace.names, want)
	}
}

func TestDataFrameSpellings(t *testing.T) {
	got := ancestries(mustRead(t, ",id,parent,lp,time,work (µs)\n0,1,NaN,0,-0,30\n1,2,1.0,1,1e0,NA\n"))
	if want := ancestries(mustRead(t, header+"1,,0,0,30us\n2,1,1,1,\n")); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRowOfUnits(t *testing.T) {
	want := ancestries(mustRead(t, header+"1,,0,2,30us\n"))
	for _, units := range []string{",,,s,us", "-,-,-,-,µs", "[#],[#],[#],[sim. time],[us]", "units,,,seconds,(us)"} {
		if got := ancestries(mustRead(t, header+units+"\n1,,0,2,30\n")); !slices.Equal(got, want) {
			t.Errorf("under %s: got %q, want %q", units, got, want)
		}
	}
	if got := mustRead(t, header+"s,,ms,2,\n"); len(got.events) != 1 {
		t.Errorf("an event was taken for a row of units")
	}
	for rows, named := range map[string]bool{
		"event,cause,process,when,cost\n1,,0,2,\n": true, "1,1,1,s,us\n": true, "1,,0,x,\n": false, "1,,0,2,\n,,,s,us\n": false,
	} {
		if _, err := readCSV([]byte(header + rows)); err == nil || strings.Contains(err.Error(), "row of units") != named {
			t.Errorf("%q gives %v", rows, err)
		}
	}
}

func TestWorkIsNotIgnoredInSilence(t *testing.T) {
	for column, want := range map[string]struct{ read, noted bool }{"work （us）": {true, false}, "Work_us": {false, true}, "worker": {}} {
		if trace := mustRead(t, "id,parent,lp,time,"+column+"\n1,,0,1,30\n"); (trace.work != nil) != want.read || (trace.Notes() != nil) != want.noted {
			t.Errorf("%s gives the work %v and the notes %q", column, trace.work, trace.Notes())
		}
	}
}

var badCSV = map[string]string{
	"":                               "t.csv:1: the trace has no events",
	"a,,0,1\nb,z,0,2\n":              `t.csv:3: parent: no event has the id "z"`,
	"a,,0,1\n\na,,0,2\n":             `t.csv:4: id: "a" is repeated, first on line 2`,
	"b,a,0,1\na,,0,2\n":              `t.csv:2: time: event "b" at time 1 comes before its cause, "a" at time 2 on line 3`,
	"a,a,0,1\n":                      `t.csv:2: parent: event "a" is its own ancestor`,
	"c,b,0,1\na,b,0,1\nb,a,1,1\n":    `t.csv:4: parent: event "b" is its own ancestor`,
	"a,,0,1,\nb,a,0,2":               "t.csv:3: the file is truncated",
	"a,,0\n":                         "t.csv:2: time: is missing",
	"a,,0,NaN\n":                     "t.csv:2: time:",
	"a,,0,inf\n":                     `t.csv:2: time: "inf" is infinite`,
	"a,,0,-1\n":                      `t.csv:2: time: "-1" is negative`,
	"a,,-1,1\n":                      `t.csv:2: lp: "-1" is no LP`,
	"a,,1.5,1\n":                     `t.csv:2: lp: "1.5" is no LP`,
	"a,,0,1,30\n":                    `t.csv:2: work: "30" needs a unit`,
	"a,,0,1,NaN\n":                   "t.csv:2: work:",
	"a,,0,1,2h\n":                    "t.csv:2: work: 7200s is more work",
	"a,,0,1,\"1,000us\"\nb,,0,1,5us": `t.csv:2: work: "1,000us" is ambiguous`,
}

func TestBadCSVIsNamedWithItsRow(t *testing.T) {
	for rows, want := range badCSV {
		_, err := readCSV([]byte(header + rows))
		checkRefusal(t, err, want)
	}
}

func FuzzCSV(f *testing.F) {
	for rows := range badCSV {
		f.Add([]byte(header + rows))
	}
	f.Add([]byte("sep=;\r\nRun 1\r\nTime;LP;ID;Parent;Work\r\n0,5;a;1;;1,5 µs\r\n2;b;2;1;\r\n2;a;3;2;7instr\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var trace *Trace
		text, err := textfile.Decode("t.csv", data)
		if err == nil {
			trace, err = readCSV(text)
		}
		if err == nil {
			checkSound(t, trace)
		} else if !input.IsBad(err) {
			t.Fatal(err)
		}
	})
}

func BenchmarkReadCSV(b *testing.B) {
	for _, events := range []int{100_000, 1_000_000, 4_000_000} {
		b.Run(fmt.Sprint(events), func(b *testing.B) {
			const population, lps = 1024, 256
			text, random := []byte(header), sim.NewStream(1)
			for e := range events {
				parent := ""
				if e >= population {
					parent = fmt.Sprint(e - population)
				}
				text = fmt.Appendf(text, "%d,%s,%d,%v,30us\n", e, parent, random.IntN(lps), float64(e)+random.Float64())
			}
			b.ReportAllocs()
			for b.Loop() {
				if _, err := readCSV(text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
