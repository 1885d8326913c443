package experiment

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/costfile"
	"github.com/twemu/twemu/internal/measure/handlertime"
	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/measure/sharedcore"
)

// find takes the costs from a study's folder, or from the cache, or else measures them for asker.
func (s *costSource) find(ctx context.Context, asker *Plan) (err error) {
	if s.catalog.StudyDir == "" {
		return s.findInCache(ctx, asker)
	}
	// All seeds of a study share one measurement.
	p := s.plan
	name := "costs-" + hostcache.Key(fmt.Sprintln(filepath.Base(p.Workload), p.workloadSettings(), p.LPs(), p.End)) + ".json"
	path, err := s.catalog.sharedFile(name, func() ([]byte, error) {
		if err := s.findInCache(ctx, asker); err != nil {
			return nil, err
		}
		return costfile.Encode(s.table)
	})
	if s.table, s.path = nil, path; err == nil {
		s.table, err = costfile.Read(path)
	}
	return err
}

// cacheEntry names the entry that holds the name of the plan's costs file. That file is
// named for its contents, so that a result which refers to it can be repeated.
func (p *Plan) cacheEntry() string {
	var version string
	if info, err := os.Stat(p.Workload); err == nil && !p.ownCode {
		version = fmt.Sprintln(info.Size(), info.ModTime().UnixNano())
	}
	return hostcache.OfProgram("costs-" + hostcache.Key(fmt.Sprintln(p.Workload, version, p.workloadSettings(), p.LPs(), p.End, p.Seed)))
}

func (s *costSource) findInCache(ctx context.Context, asker *Plan) error {
	defer hostcache.Exclusively()()
	entry := s.plan.cacheEntry()
	if s.table = s.catalog.notKept[entry]; s.table != nil {
		return nil
	}
	if name, err := os.ReadFile(hostcache.Path(entry)); err == nil {
		path := hostcache.Path(hostcache.OfProgram(filepath.Base(string(name))))
		if table, err := costfile.Read(path); err == nil {
			s.table, s.path = table, path
			return nil
		}
	}
	// What the engine refuses at once should not have to wait for a long measurement.
	if _, _, err := asker.Until(0).execute(ctx, kernel.Job{Quiet: true, Place: asker.fixedPlacement()}, nil); err != nil {
		return err
	}
	var err error
	if s.table, s.path, err = s.catalog.measure(ctx, s.plan); err == nil && s.path == "" {
		s.catalog.notKept[entry] = s.table
	}
	return err
}

// Measure measures the costs of a plan's handlers afresh. Later plans use them, unless they are in doubt.
func (c *Catalog) Measure(ctx context.Context, p *Plan) (*costs.Table, error) {
	defer hostcache.Exclusively()()
	table, _, err := c.measure(ctx, p)
	return table, err
}

func (c *Catalog) measure(ctx context.Context, p *Plan) (table *costs.Table, path string, err error) {
	progress, footprint, core := &kernel.Progress{}, p.footprint(), sharedcore.Recall()
	defer core.Keep()
	end := c.Stage("measuring the handlers", progress)
	table, err = handlertime.Measure(ctx, handlertime.Request{Subject: p.model.Intercept(), End: p.End, Seed: p.Seed, Progress: progress, Footprint: footprint, Core: core})
	if end(); err != nil {
		return nil, "", err
	}
	table.Workload, table.Settings = filepath.Base(p.Workload), p.workloadSettings()
	if table.Doubt != "" {
		remedy := "they are not kept, so stop other programs and run again"
		if c.StudyDir != "" {
			remedy = "all runs of this study use them, so that they agree; to measure again, stop other programs and use a new folder"
		}
		c.Warn("the handlers' costs could not be measured reliably: " + table.Doubt + "; " + remedy)
		return table, "", nil
	}
	text, err := costfile.Encode(table)
	if err != nil {
		return nil, "", err
	}
	name := hostcache.Key(string(text)) + ".json"
	if !hostcache.Keep(hostcache.OfProgram(name), text, c.Warn) || !hostcache.Keep(p.cacheEntry(), []byte(name), c.Warn) {
		return table, "", nil
	}
	return table, hostcache.Path(hostcache.OfProgram(name)), nil
}
