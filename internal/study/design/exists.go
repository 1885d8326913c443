package design

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
)

// exists reports whether the machine, protocol or workload of draft has the
// factor's setting. In doubt it says yes, and leaves the verdict to Resolve.
func (s *Study) exists(ctx context.Context, draft *experiment.Draft, f Factor) bool {
	p, known := experiment.FindProtocol(draft.Name(Protocol))
	section, setting, dotted := strings.Cut(f.Key, ".")
	if !dotted {
		return f.Key != Procs || !known || !p.Sequential
	}
	if section == Simulator {
		other, err := draft.Simulator()
		return other != nil || err != nil
	}
	keys, listed := s.keys(ctx, draft, section)
	if !listed {
		return section != Workload || !refusesKey(ctx, draft, f)
	}
	if !slices.ContainsFunc(keys, func(key string) bool { return matches(setting, key) }) {
		return false
	}
	// One key can mean two things: gvt is an algorithm to tw, and a switch to cmb.
	return section != Protocol || !known || f.suits(p) || !slices.ContainsFunc(experiment.Protocols, f.suits)
}

// keys lists the settings of the draft's machine, protocol or workload, if it can.
func (s *Study) keys(ctx context.Context, draft *experiment.Draft, section string) (keys []string, listed bool) {
	var settings []conf.Setting
	if p, ok := experiment.FindProtocol(draft.Name(Protocol)); ok && section == Protocol {
		settings, listed = conf.Describe(p.Defaults()), true
	} else if w, ok := s.catalog.Workload(draft.Name(Workload)); ok && section == Workload {
		settings, listed = conf.Describe(w.Defaults()), true
	} else if section == Machine {
		m, err := draft.Machine(ctx)
		if listed = err == nil; m != nil {
			settings = m.Settings()
		}
	}
	for _, setting := range settings {
		keys = append(keys, setting.Key)
	}
	return keys, listed
}

// matches reports whether a setting such as caches[1].size is a described key such
// as caches[].size, or lies within it, or holds it.
func matches(setting, described string) bool {
	split := strings.NewReplacer("[", ".", "]", "")
	given, known := strings.Split(split.Replace(setting), "."), strings.Split(split.Replace(described), ".")
	for i := range min(len(given), len(known)) {
		if known[i] != "" && known[i] != "NAME" && !strings.EqualFold(known[i], given[i]) {
			return false
		}
	}
	return true
}

// refusesKey asks a workload that is a file, and lists no settings, by trying.
func refusesKey(ctx context.Context, draft *experiment.Draft, f Factor) bool {
	var bad *input.Error
	return errors.As(f.try(ctx, draft), &bad) && strings.HasPrefix(bad.Problem, "unknown key")
}

// try returns what is wrong with draft at the factor's first level.
func (f Factor) try(ctx context.Context, draft *experiment.Draft) error {
	draft = draft.Clone()
	if err := draft.SetValue(f.Key, f.values[0], f.dir); err != nil {
		return err
	}
	_, err := draft.Resolve(ctx)
	return err
}

// suits reports whether a protocol takes any of the factor's levels.
func (f Factor) suits(p *protocol.Protocol) bool {
	return slices.ContainsFunc(f.values, func(value conf.Value) bool {
		alone := conf.New(f.Key)
		return alone.SetValue(strings.TrimPrefix(f.Key, Protocol+"."), value) == nil && alone.Decode(p.Defaults()) == nil
	})
}
