package hardwarefile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/units"
)

// Benchmark is what a table measures.
type Benchmark string

// The benchmarks that describe a network.
const (
	PingPong  Benchmark = "ping-pong"  // osu_latency, or IMB's
	Stream    Benchmark = "osu_bw"     // one process sends to another without waiting
	ManyPairs Benchmark = "osu_mbw_mr" // several do
)

// Table is one run of a benchmark.
type Table struct {
	Benchmark
	Pairs int
	Line  int
	// Rows are in order of size.
	Rows []Row
}

// Row is the time of a message: one way, or from one to the next in the streams of all pairs.
type Row struct {
	Size units.Bytes
	Time units.Duration
}

var (
	tableTitle = regexp.MustCompile(`(?m)# *(OSU [^\n]*?Test|Benchmarking \S+|Intel ?\(R\) MPI Benchmark)`)
	osuTitle   = regexp.MustCompile(`^OSU MPI(?:-\w+)? (Latency|Bandwidth|Multiple Bandwidth / Message Rate) Test$`)
	pairsLine  = regexp.MustCompile(`pairs: *(\d+)`)
	longest    = regexp.MustCompile(`Maximum message length in bytes: *(\d+)`)
	// A launcher may put the rank before each line.
	rankPrefix = regexp.MustCompile(`^\s*(\d+:|\[\d+(,\d+)?\](<stdout>:)?)\s`)
)

// section is the lines from one title to the next.
type section struct {
	title string
	first int // the number of its first line
	lines []string
}

func sectionsOf(text string) (sections []section) {
	for i, line := range strings.Split(text, "\n") {
		if match := tableTitle.FindStringSubmatch(line); match != nil {
			sections = append(sections, section{title: match[1], first: i + 1})
		}
		if len(sections) > 0 {
			last := &sections[len(sections)-1]
			last.lines = append(last.lines, rankPrefix.ReplaceAllString(line, ""))
		}
	}
	return sections
}

func (s *section) benchmark() Benchmark {
	match := osuTitle.FindStringSubmatch(s.title)
	switch {
	case s.title == "Benchmarking PingPong":
		return PingPong
	case match == nil || slices.ContainsFunc(s.lines, func(line string) bool { return strings.Contains(line, "Buffer on DEVICE") }):
		return ""
	}
	return map[string]Benchmark{"Latency": PingPong, "Bandwidth": Stream, "Multiple Bandwidth / Message Rate": ManyPairs}[match[1]]
}

func (f *File) readTables(text []byte) error {
	var unused []string
	for _, s := range sectionsOf(string(text)) {
		if s.benchmark() == "" {
			if name := strings.TrimPrefix(s.title, "Benchmarking "); !strings.HasPrefix(name, "Intel") && !slices.Contains(unused, name) {
				unused = append(unused, name)
			}
			continue
		}
		t, err := f.readTable(&s)
		if err != nil {
			return err
		}
		if match := longest.FindSubmatch(text); match != nil && s.title == "Benchmarking PingPong" && !strings.Contains(string(text), "MPI_Finalize") {
			if last := t.Rows[len(t.Rows)-1].Size; strconv.Itoa(int(last)) != string(match[1]) {
				return f.errorf(s.first, "PingPong is cut short: it ends at %v, and was to go on to %s bytes; copy the file again", last, match[1])
			}
		}
		if last := t.Rows[len(t.Rows)-1].Size; last < units.MiB {
			f.notef("the table in line %d ends at %v; unless it was run with -m, the file is cut short", t.Line, last)
		}
		f.Tables = append(f.Tables, t)
	}
	switch {
	case len(f.Tables) == 0 && f.Node == nil && len(unused) == 0:
		return f.errorf(0, "the file is cut short: it ends before its first table; copy it again")
	case len(f.Tables) == 0 && f.Node == nil:
		return f.errorf(0, "it has only %s, and a network is described by messages between two processes' memories; give the output of osu_latency, osu_bw, osu_mbw_mr or IMB's PingPong", strings.Join(unused, ", "))
	case len(unused) > 0:
		f.notef("these tables are not used: %s", strings.Join(unused, ", "))
	}
	return nil
}

// readTable skips the lines of a job's log, which may come between rows too.
func (f *File) readTable(s *section) (Table, error) {
	t, column := Table{Benchmark: s.benchmark(), Pairs: 1, Line: s.first}, 1
	if t.Benchmark == ManyPairs || s.title == "Benchmarking PingPong" {
		column = 2
	}
	var previous []string
	for i, line := range s.lines {
		if match := pairsLine.FindStringSubmatch(line); match != nil && t.Benchmark == ManyPairs {
			t.Pairs, _ = strconv.Atoi(match[1])
			t.Pairs = min(max(t.Pairs, 1), mostThreads)
		}
		cells := strings.Fields(line)
		if len(cells) == 0 {
			continue
		}
		size, err := strconv.ParseUint(cells[0], 10, 40)
		isNext := len(t.Rows) == 0 || units.Bytes(size) == max(2*t.Rows[len(t.Rows)-1].Size, 1)
		isLast := i == len(s.lines)-1 && previous != nil && err == nil
		if isLast && (len(cells) < len(previous) || decimals(cells[len(cells)-1]) < decimals(previous[len(previous)-1])) {
			return t, f.errorf(s.first+i, "the file is cut short in this row of its table; copy it again")
		} else if err != nil || !isNext && (len(cells) != len(previous) || decimals(cells[column]) == 0) || previous == nil && (len(cells) <= column || decimals(cells[column]) == 0) {
			continue
		} else if len(cells) <= column || len(t.Rows) > 0 && units.Bytes(size) <= t.Rows[len(t.Rows)-1].Size {
			return t, f.errorf(s.first+i, "this row does not continue the table that begins in line %d; give each run's output whole, and not mixed with another's", s.first)
		}
		value, err := input.Float(cells[column])
		r := t.row(units.Bytes(size), value)
		if err != nil || !(value > 0) && (size > 0 || t.Benchmark == PingPong) || size > 0 && (r.Time <= 0 || r.Time > 1000*units.Second) {
			return t, f.errorf(s.first+i, "%s is not a result of %s", input.Quote(cells[column]), s.title)
		}
		t.Rows, previous = append(t.Rows, r), cells
	}
	if len(t.Rows) == 0 {
		return t, f.errorf(s.first, "%s has no rows, so the run failed or the file is cut short; run it again, or remove these lines", s.title)
	}
	return t, nil
}

func decimals(number string) int {
	_, fraction, _ := strings.Cut(number, ".")
	return len(fraction)
}

// row converts microseconds, megabytes a second or messages a second.
func (t *Table) row(size units.Bytes, value float64) Row {
	seconds := map[Benchmark]float64{PingPong: value / 1e6, Stream: float64(size) / (value * 1e6), ManyPairs: 1 / value}[t.Benchmark]
	if !(seconds > 0 && seconds < 1e6) {
		return Row{Size: size}
	}
	return Row{size, units.Duration(seconds * float64(units.Second))}
}
