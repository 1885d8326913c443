package design

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
)

// ErrChanged is the error of a plan that is no longer the one that was checked.
var ErrChanged = errors.New("a file that the study names has changed while it ran; restore the file and run the command again")

// Fingerprint is equal for two studies if they make the same runs under the same
// names, wherever their files are and however those are laid out.
func (s *Study) Fingerprint() string {
	text := fmt.Appendln(nil, s.Replications, s.Seed)
	for _, f := range s.Factors {
		text = fmt.Appendf(text, "%q %q\n", f.Key, f.Levels)
	}
	for _, c := range s.Combinations {
		text = fmt.Appendln(text, c.Levels, c.identity)
	}
	return fmt.Sprintf("%x", sha256.Sum256(text))
}

// WithFormerDefaults returns the study as it was understood when ctw had no automatic algorithm,
// the built-in clusters had not been corrected, and ROSS's traces gave no work.
func (s *Study) WithFormerDefaults(ctx context.Context) (*Study, error) {
	former := *s
	former.formerDefaults, former.Combinations = true, slices.Clone(s.Combinations)
	former.base = s.base.AsFirstReleased()
	return &former, former.check(ctx)
}

// resolve returns a draft's plan, and a hash of all but the seed that decides its result.
// Costs that are yet to be measured are no part of it.
func (s *Study) resolve(ctx context.Context, draft *experiment.Draft) (plan *experiment.Plan, identity string, err error) {
	const algorithm = "protocol.algorithm"
	if s.formerDefaults && strings.EqualFold(draft.Name(Protocol), "ctw") && !draft.Settings.Has(algorithm) {
		draft = draft.Clone()
		if err := draft.Set(algorithm, "successors", "the study's folder"); err != nil {
			return nil, "", err
		}
	}
	if plan, err = draft.Resolve(ctx); err != nil {
		return nil, "", err
	}
	settings, err := plan.Settings()
	if err != nil {
		return nil, "", err
	}
	settings.Delete("seed")
	settings.Delete("description")
	// A machine's file is part of the settings. Of a workload's they hold only the path.
	var contents string
	if _, named := s.catalog.Workload(draft.Name(Workload)); !named {
		settings.Delete(Workload + ".name")
		if contents, err = HashFile(draft.Name(Workload)); err != nil {
			return nil, "", err
		}
	}
	if path, named := settings.Scalar("costs"); named {
		settings.Delete("costs")
		costs, err := HashFile(path)
		if err != nil {
			return nil, "", err
		}
		contents += costs
	}
	text, err := json.Marshal(settings)
	return plan, fmt.Sprintf("%x", sha256.Sum256(append(text, contents...))), err
}

// HashFile returns the SHA-256 of a regular file.
func HashFile(path string) (string, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is read once for each run, so it must be a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), errors.Join(err, file.Close())
}
