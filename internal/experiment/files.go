package experiment

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/conf"
	"github.com/twemu/twemu/internal/graphfile"
	"github.com/twemu/twemu/internal/input"
	"github.com/twemu/twemu/internal/load"
	"github.com/twemu/twemu/internal/textfile"
	"github.com/twemu/twemu/internal/tracefile"
	"github.com/twemu/twemu/sim"
)

// openWorkload returns the workload that a section names: one of the catalog's, or a file.
func (c *Catalog) openWorkload(ctx context.Context, name string, section *conf.Section) (Workload, error) {
	if workload, ok := c.Workload(name); ok {
		return workload, nil
	}
	info, err := os.Stat(name)
	switch missing := errors.Is(err, fs.ErrNotExist); {
	case missing && !looksLikePath(name):
		return Workload{}, section.Errorf("name", "there is no workload %s; %s, or a graph or trace file", input.Quote(name), Choices(name, c.WorkloadNames()))
	case missing:
		return Workload{}, section.Errorf("name", "there is no file %q; check the name and the directory", name)
	case err != nil:
		return Workload{}, section.Errorf("name", "%q cannot be read: %s", name, input.Reason(err))
	}
	// Under its absolute path, the resolved experiment runs again from anywhere.
	path, err := filepath.Abs(name)
	if err != nil {
		return Workload{}, err
	}
	workload, err := workloadFiles.get(ctx, path, info, func() (Workload, error) { return readWorkload(name) })
	workload.Name = path
	return workload, err
}

// readWorkload tells the kinds of file apart by their contents, and by the
// extension where those leave a doubt, as they do in a damaged file.
func readWorkload(name string) (Workload, error) {
	has := func(extensions ...string) bool {
		return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
	}
	isGraph, limit := has(".yaml", ".yml", ".json"), tracefile.MostBytes
	if isGraph {
		limit = conf.MostBytes
	}
	data, err := textfile.ReadBytes(name, limit)
	if err != nil {
		return Workload{}, err
	}
	if tracefile.IsROSS(data) {
		return replay(tracefile.ReadROSS(name, data))
	}
	switch text, err := textfile.Decode(name, data); {
	case err != nil && has(".bin"):
		return replay(tracefile.ReadROSS(name, data))
	case err != nil:
		return Workload{}, err
	case has(".csv", ".tsv"), !isGraph && tracefile.IsCSV(text):
		return replay(tracefile.ReadCSV(name, text))
	case isGraph || bytes.Contains(bytes.ToLower(text), []byte("nodes")):
		return readGraph(name, text)
	}
	return Workload{}, &input.Error{File: name, Problem: "is neither a graph (YAML with nodes and arcs) nor a trace (CSV with the columns id, parent, lp and time, or ROSS's binary event trace)"}
}

func readGraph(name string, text []byte) (Workload, error) {
	file, err := conf.Parse(name, text)
	if err != nil {
		return Workload{}, err
	}
	switch g, err := graphfile.Read(file); {
	case err != nil:
		return Workload{}, err
	case g.Types() <= 2:
		return graphWorkload[[2]int64](g), nil
	case g.Types() <= 16:
		return graphWorkload[[16]int64](g), nil
	default:
		return graphWorkload[[256]int64](g), nil
	}
}

func graphWorkload[C graphfile.Counts](g *graphfile.Graph) Workload {
	return Define("", cmp.Or(g.Description, "A graph"), g.End, g.Defaults,
		func(s load.Settings) *sim.Model[graphfile.State[C], graphfile.Token] { return graphfile.Model[C](g, s) })
}

func replay(t *tracefile.Trace, err error) (Workload, error) {
	if err != nil {
		return Workload{}, err
	}
	w := Define("", "A trace", t.End(), load.Settings{}, t.Replay)
	build := w.build
	w.build = func(settings any) model { return replayModel{build(settings), t} }
	return w, nil
}

// replayModel is a model whose LPs have the names that a trace gave them.
type replayModel struct {
	model
	trace *tracefile.Trace
}

// LPName returns what the user calls an LP: its number, unless a trace has another name for it.
func (p *Plan) LPName(lp sim.LP) string {
	if m, ok := p.model.(replayModel); ok {
		return m.trace.LPName(lp)
	}
	return strconv.Itoa(int(lp))
}
