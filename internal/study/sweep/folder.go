package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/study/design"
)

// folderFormat is the version of the folder's layout and of the journal's records.
const folderFormat = 1

// What a folder holds.
const (
	manifestFile = "sweep.json"
	journalDir   = "journal"
	scriptFile   = "sweep.sbatch"
	runsFile     = "runs.csv"
	meansFile    = "means.csv"
	effectsFile  = "effects.csv"
	levelsFile   = "levels.csv"
	reportFile   = "report.html"
)

// manifest says which study a folder is for. It is written first, and never changes.
type manifest struct {
	Format       int             `json:"format"`
	Fingerprint  string          `json:"fingerprint"`
	Factors      []design.Factor `json:"factors"`
	Replications int             `json:"replications"`
	Seed         uint64          `json:"seed"`
	Baseline     bool            `json:"baseline"`
	// CostsApart marks a study with measured costs whose fingerprint does not cover them.
	CostsApart bool `json:"costs_apart,omitempty"`
	Sampled    bool `json:"sampled,omitempty"`
}

// identity is what each record of the journal carries.
func (m *manifest) identity() string {
	if m.Sampled {
		return fmt.Sprintf("%s/%t/sampled", m.Fingerprint, m.Baseline)
	}
	return fmt.Sprintf("%s/%t", m.Fingerprint, m.Baseline)
}

// Open returns the sweep of a study in a folder, which it creates if need be. It
// refuses a folder in which it would overwrite anything but this study's files.
func Open(ctx context.Context, study *design.Study, dir string, options Options) (*Sweep, error) {
	s := &Sweep{study: study, dir: dir, options: options, crew: experiment.NewCrew(options.Jobs)}
	want := manifest{folderFormat, study.Fingerprint(), study.Factors, study.Replications, study.Seed, !options.NoBaseline, s.measures(), options.Sample}
	s.fingerprint = want.identity()
	s.hasNative = slices.ContainsFunc(study.Combinations, func(c design.Combination) bool { return c.Native })
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, s.refuse("cannot be made a folder: %s", input.Reason(err))
	}
	// Another process may be starting too. Whatever it writes comes after the
	// manifest, so look for the rest first.
	taken := s.firstPresent(runsFile, meansFile, effectsFile, levelsFile, reportFile, scriptFile, journalDir)
	if s.firstPresent(manifestFile) == "" {
		if taken != "" {
			return nil, s.refuse("holds a %s that is not this study's, and no %s; choose another folder with -o", taken, manifestFile)
		}
		if err := s.claim(want); err != nil {
			return nil, err
		}
	}
	if err := s.verify(ctx, want); err != nil {
		return nil, err
	}
	return s, os.MkdirAll(s.path(journalDir), 0o777)
}

func (s *Sweep) path(name string) string { return filepath.Join(s.dir, name) }

func (s *Sweep) refuse(layout string, args ...any) error {
	return &input.Error{File: s.dir, Problem: fmt.Sprintf(layout, args...)}
}

func (s *Sweep) firstPresent(names ...string) string {
	for _, name := range names {
		if _, err := os.Lstat(s.path(name)); err == nil {
			return name
		}
	}
	return ""
}

// claim writes the manifest, unless another process gets there first.
func (s *Sweep) claim(m manifest) error {
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	err = atomicfile.WriteOnce(s.path(manifestFile), append(text, '\n'))
	if bad := (*input.Error)(nil); errors.As(err, &bad) {
		bad.File = s.dir
	}
	return err
}

func (s *Sweep) verify(ctx context.Context, want manifest) error {
	text, err := os.ReadFile(s.path(manifestFile))
	if err != nil {
		return s.refuse("its %s cannot be read: %s", manifestFile, input.Reason(err))
	}
	var have manifest
	err = json.Unmarshal(text, &have)
	sameFactor := func(a, b design.Factor) bool { return a.Key == b.Key && slices.Equal(a.Levels, b.Levels) }
	var difference string
	switch {
	case have.Format > folderFormat:
		return s.refuse("the folder has format %d, but this twemu reads up to format %d; install a newer twemu", have.Format, folderFormat)
	case err != nil || have.Fingerprint == "":
		return s.refuse("its %s is damaged, or not from a sweep; choose another folder with -o", manifestFile)
	case have.Baseline != want.Baseline:
		difference = "it differs in --no-baseline"
	case have.Sampled != want.Sampled:
		difference = "it differs in --sample"
	case have.Fingerprint == want.Fingerprint:
		return nil
	case !slices.EqualFunc(have.Factors, want.Factors, sameFactor):
		difference = "its factors or levels differ"
	case have.Replications != want.Replications:
		difference = fmt.Sprintf("its replications are %d, not %d", have.Replications, want.Replications)
	case have.Seed != want.Seed:
		difference = fmt.Sprintf("its seed is %d, not %d", have.Seed, want.Seed)
	default:
		former, err := s.study.WithFormerDefaults(ctx)
		if err != nil && !input.IsBad(err) {
			return err
		} else if err == nil && former.Fingerprint() == have.Fingerprint {
			s.study, s.fingerprint = former, have.identity()
			return nil
		}
		if want.CostsApart && !have.CostsApart {
			if err == nil {
				s.study = former
			}
			if adopted, err := s.adopt(ctx, have); adopted || err != nil {
				return err
			}
		}
		difference = "a setting, or a file that it names, differs"
	}
	return s.refuse("holds another study (%s); choose another folder with -o, or delete this one", difference)
}
