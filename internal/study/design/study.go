// Package design reads a study, which is an experiment with factors and
// replications, and lists the runs that it asks for. All that can be checked
// without running is checked here.
package design

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
)

// MostRuns is the size of the largest study.
const MostRuns = 100_000

const (
	factorsKey      = "factors"
	replicationsKey = "replications"
)

// Study is a checked study. Its runs are numbered from 0: the replications of
// the first combination, then those of the second, and so on.
type Study struct {
	Name, Description string
	Factors           []Factor
	Combinations      []Combination
	Replications      int
	// Seed is that of each combination's first replication.
	Seed uint64
	// Notes says what the flags made of the file.
	Notes []string

	catalog *experiment.Catalog
	base    *experiment.Draft
	// settings is the Factors, followed by the fixed settings as factors of one level.
	settings       []Factor
	formerDefaults bool
}

// Override is a setting from the command line. It holds in every run that has
// such a setting, and leaves a factor of that name with one level.
type Override struct{ Key, Value, Origin string }

// Open reads a built-in study or a file.
func Open(ctx context.Context, catalog *experiment.Catalog, nameOrFile string, overrides []Override) (*Study, error) {
	file, dir, err := experiment.OpenFile(configs.Studies, "study", nameOrFile)
	if err != nil {
		return nil, err
	}
	if err := file.CheckFormat(experiment.Format); err != nil {
		return nil, err
	}
	s := &Study{Name: strings.TrimSuffix(filepath.Base(nameOrFile), filepath.Ext(nameOrFile)), catalog: catalog}
	s.Description, _ = file.Scalar("description")
	own, err := takeOwnKeys(file)
	if err != nil {
		return nil, err
	}
	var rest []Override
	for _, o := range overrides {
		if normalise(o.Key) != replicationsKey {
			rest = append(rest, o)
		} else if err := own.Set(replicationsKey, o.Value, o.Origin); err != nil {
			return nil, err
		}
	}
	plan := struct {
		Replications int           `key:"replications" min:"1" max:"10000"`
		Factors      *conf.Section `key:"factors"`
	}{Replications: 1}
	if err := own.Decode(&plan); err != nil {
		return nil, err
	}
	s.Replications = plan.Replications
	if s.base, err = catalog.NewDraft(file, dir); err != nil {
		return nil, err
	}
	if err := cmp.Or(s.readFactors(plan.Factors, dir), s.override(rest)); err != nil {
		return nil, err
	}
	if err := s.expand(ctx, own); err != nil {
		return nil, err
	}
	return s, s.check(ctx)
}

// takeOwnKeys moves what makes a file a study out of it, and leaves an experiment.
func takeOwnKeys(file *conf.Section) (*conf.Section, error) {
	own := file.Clone()
	for _, key := range file.Keys() {
		switch meant := conf.Suggest(key, []string{factorsKey, replicationsKey}); {
		case meant == "":
			own.Delete(key)
		case meant != normalise(key):
			return nil, file.Errorf(key, "unknown key; did you mean %q?", meant)
		default:
			file.Delete(key)
		}
	}
	if len(own.Keys()) == 0 {
		return nil, own.Errorf(factorsKey, "is missing; a study lists the levels to try, as in factors: {procs: [2, 4, 8]}")
	}
	return own, nil
}

// Runs returns their number.
func (s *Study) Runs() int { return len(s.Combinations) * s.Replications }

// Run returns the combination and the seed of a run.
func (s *Study) Run(run int) (*Combination, uint64) {
	return &s.Combinations[run/s.Replications], s.Seed + uint64(run%s.Replications)
}

// Plan returns the experiment of a run.
func (s *Study) Plan(ctx context.Context, run int) (*experiment.Plan, error) {
	c, seed := s.Run(run)
	if bad := (*input.Error)(nil); errors.As(c.refusal, &bad) {
		// The message becomes a result, which must not depend on where the study's file is.
		return nil, &input.Error{Key: bad.Key, Problem: bad.Problem}
	}
	draft, err := s.draft(c.choices)
	if err != nil {
		return nil, err
	}
	if err := draft.Set("seed", strconv.FormatUint(seed, 10), "the replication"); err != nil {
		return nil, err
	}
	plan, identity, err := s.resolve(ctx, draft)
	if ctx.Err() == nil && identity != c.identity {
		return nil, ErrChanged
	}
	return plan, err
}

// Label names a combination by the factors that apply to it and have several levels.
func (s *Study) Label(c *Combination) string {
	var parts []string
	for f, level := range c.Levels {
		if level != Absent && len(s.Factors[f].Levels) > 1 {
			parts = append(parts, s.Factors[f].Label(level))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "the experiment")
}
