// Package modelfile makes a workload of a graph or a trace.
package modelfile

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/eventwork"
	"github.com/twemu/twemu/internal/files/graphfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/files/textfile"
	"github.com/twemu/twemu/internal/files/tracefile"
	"github.com/twemu/twemu/sim"
)

// Open begins to read the workload in a file.
func Open(name string, info fs.FileInfo) (*Reading, error) {
	// Under its absolute path, the resolved experiment runs again from anywhere.
	path, err := filepath.Abs(name)
	if err != nil {
		return nil, err
	}
	return workloadFiles.begin(path, info, func(progress tracefile.Progress) (workload.Workload, error) {
		w, err := readWorkload(name, progress)
		w.Name = path
		return w, err
	}), nil
}

// readWorkload tells the kinds of file apart by their contents, and by the
// extension where those leave a doubt, as they do in a damaged file.
func readWorkload(name string, progress tracefile.Progress) (workload.Workload, error) {
	has := func(extensions ...string) bool {
		return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
	}
	isGraph, limit := has(".yaml", ".yml", ".json"), tracefile.MostBytes
	if has(".yaml", ".yml") {
		limit = conf.MostBytes
	}
	data, err := textfile.ReadBytes(name, limit)
	if err != nil {
		return workload.Workload{}, err
	}
	if tracefile.IsROSS(data) {
		return replay(tracefile.ReadROSS(name, data, progress))
	}
	text, err := textfile.Decode(name, data)
	switch {
	case err != nil && tracefile.IsEventLog(data): // a model may print anything into its log
		return replay(tracefile.ReadEventLog(name, data, progress))
	case err != nil && has(".bin"):
		return replay(tracefile.ReadROSS(name, data, progress))
	case err != nil:
		return workload.Workload{}, err
	case has(".elog") || tracefile.IsEventLog(text):
		return replay(tracefile.ReadEventLog(name, text, progress))
	}
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		if tracefile.IsEventsJSON(text) {
			return replay(tracefile.ReadEventsJSON(name, text, progress))
		} else if summary, err := tracefile.ReadSummary(name, text); err != nil {
			return workload.Workload{}, err
		} else if summary != nil {
			return replay(readSummarised(name, summary, progress))
		}
	}
	switch {
	case !isGraph && tracefile.IsCSV(text):
		return replay(tracefile.ReadCSV(name, text, progress))
	case !isGraph && tracefile.IsEventsCSV(text):
		return replay(tracefile.ReadEventsCSV(name, text, nil, progress))
	case has(".csv", ".tsv"):
		return replay(tracefile.ReadCSV(name, text, progress))
	case isGraph && len(data) > int(conf.MostBytes):
		return workload.Workload{}, &input.Error{File: name, Problem: fmt.Sprintf("has no list of events, and is larger than the limit of %v for a graph; check that it is the right file", conf.MostBytes)}
	case isGraph || bytes.Contains(bytes.ToLower(text), []byte("nodes")):
		return readGraph(name, text)
	}
	return workload.Workload{}, &input.Error{File: name, Problem: "is neither a graph (YAML with nodes and arcs) nor a trace (CSV with the columns id, parent, lp and time, or one of ROSS, OMNeT++, ns-3 or warped)"}
}

// readSummarised reads the file that a summary names, beside it. desMetrics keeps those compressed.
func readSummarised(name string, s *tracefile.Summary, progress tracefile.Progress) (*tracefile.Trace, error) {
	if filepath.IsAbs(s.File) {
		name = s.File
	} else {
		name = filepath.Join(filepath.Dir(name), s.File)
	}
	text, err := textfile.ReadUnpacked(name, tracefile.MostBytes)
	if err != nil {
		return nil, err
	}
	return tracefile.ReadEventsCSV(name, text, s.Format, progress)
}

func readGraph(name string, text []byte) (workload.Workload, error) {
	file, err := conf.Parse(name, text)
	if err != nil {
		return workload.Workload{}, err
	}
	switch g, err := graphfile.Read(file); {
	case err != nil:
		return workload.Workload{}, err
	case g.Types() <= 2:
		return graphWorkload[[2]int64](g), nil
	case g.Types() <= 16:
		return graphWorkload[[16]int64](g), nil
	default:
		return graphWorkload[[256]int64](g), nil
	}
}

func graphWorkload[C graphfile.Counts](g *graphfile.Graph) workload.Workload {
	return workload.Define("", cmp.Or(g.Description, "A graph"), g.End, g.Defaults,
		func(s eventwork.Settings) *sim.Model[graphfile.State[C], graphfile.Token] {
			return graphfile.Model[C](g, s)
		})
}
