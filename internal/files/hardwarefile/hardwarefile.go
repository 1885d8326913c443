// Package hardwarefile reads what other tools say of a machine: hwloc, lscpu, core-to-core
// latencies, the benchmarks of OSU and Intel, and SimGrid. All its errors are bad input.
package hardwarefile

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/files/textfile"
	"github.com/twemu/twemu/internal/measure/distances"
	"github.com/twemu/twemu/units"
)

// File is what one file says. Most parts are empty.
type File struct {
	Path      string
	Node      *Node
	Latencies distances.Matrix
	Tables    []Table
	Cluster   *Cluster
	// Notes tell of what the file has and the reader leaves out.
	Notes []string
}

// Node is one computer. Zero means that the file does not say.
type Node struct {
	Processor               string
	Cores, Threads, Sockets int
	Clock                   units.Frequency
	Line                    units.Bytes
	// Caches are the data caches of the fastest kind of core, from the first level.
	Caches []Cache
	// Kinds are given if there are several, the fastest first.
	Kinds []Kind
}

// Cache is a level. SharedBy counts cores.
type Cache struct {
	Size           units.Bytes
	Ways, SharedBy int
	// Rough says that the size is a mean over unlike caches, or a share of their total.
	Rough bool
}

// Kind is the cores of one design, in the whole node.
type Kind struct {
	Name  string
	Cores int
	Clock units.Frequency
	// Capacity is Linux's measure of their speed.
	Capacity float64
}

var (
	colours      = regexp.MustCompile(`\x1b\[[0-9;]*m`)
	hwlocStart   = regexp.MustCompile(`<topology[\s>]`)
	simGridStart = regexp.MustCompile(`<platform[\s>]`)
	lscpuLine    = regexp.MustCompile(`(?m)^\s*(Architecture|CPU\(s\)):\s|^\s*"lscpu"\s*:`)
)

// Read tells a file's kind by its contents.
func Read(path string) (*File, error) {
	const longest = 64 * units.MiB
	text, err := textfile.Read(path, longest)
	if err != nil {
		return nil, err
	}
	text = bytes.ReplaceAll(colours.ReplaceAll(text, nil), []byte("\u00a0"), []byte(" "))
	f, known := &File{Path: path}, false
	// A job's log may have the output of several tools.
	for _, reader := range []struct {
		mark *regexp.Regexp
		read func([]byte) error
	}{{hwlocStart, f.readHwloc}, {simGridStart, f.readSimGrid}, {lscpuLine, f.readLscpu}, {tableTitle, f.readTables}} {
		if reader.mark.Match(text) {
			if err := reader.read(text); err != nil {
				return nil, err
			}
			known = true
		}
	}
	if known {
		return f, nil
	}
	switch rows := rowsOf(string(text)); {
	case len(bytes.TrimSpace(text)) == 0:
		return nil, f.errorf(0, "the file is empty")
	case slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) > 1 }):
		return f, f.readMatrix(rows)
	}
	return nil, f.errorf(0, "this is none of the files that import reads: hwloc's XML (lstopo FILE.xml), the output of LC_ALL=C lscpu, a matrix of core-to-core latencies, "+
		"the output of osu_latency, osu_bw, osu_mbw_mr or IMB's PingPong, or a SimGrid platform")
}

func (f *File) errorf(line int, format string, args ...any) error {
	return &input.Error{File: f.Path, Line: line, Problem: fmt.Sprintf(format, args...)}
}

func (f *File) notef(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// mostThreads is far above any real node, and bounds the work on a damaged file.
const mostThreads = 4096

var clockInName = regexp.MustCompile(`@ *([0-9.]+ *GHz)`)

func clockOf(processor string) (clock units.Frequency) {
	if match := clockInName.FindStringSubmatch(processor); match != nil && clock.UnmarshalText([]byte(match[1])) != nil {
		return 0
	}
	return clock
}
