package experiment

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/measure/calibrate"
	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/units"
)

// HostFile is the name of this computer's machine file in the cache.
const HostFile = "host.yaml"

// Host returns the machine file of this computer, calibrating it if need be.
func (c *Catalog) Host(ctx context.Context) ([]byte, error) {
	valid := func(file []byte) bool {
		_, err := calibrate.Decode(file)
		return err == nil
	}
	return hostcache.Get(HostFile, valid, func() ([]byte, error) {
		calibration, err := c.Calibrate(ctx, false)
		if err != nil {
			return nil, err
		}
		return calibration.File, nil
	}, c.Warn)
}

// noteCalibration says what a calibrated machine can and cannot stand for. Changed
// is whether the experiment overrides any of its settings.
func (p *Plan) noteCalibration(changed bool) {
	computer, calibrated := p.resolved.Machine.Scalar("computer")
	if !calibrated {
		return
	}
	if warning, found := strings.CutPrefix(p.Machine.Checked, "Warning: "); found {
		p.Notes = append(p.Notes, strings.TrimSuffix(warning, "."))
	}
	measured, _ := p.resolved.Machine.Scalar("cores_per_socket")
	if cores, err := strconv.Atoi(measured); err == nil && p.Machine.Processors > cores {
		p.Notes = append(p.Notes, fmt.Sprintf("this is an extrapolation: %d cores were measured, and the rest of the %d are copies of them, each group with its own cache and memory", cores, p.Machine.Processors))
	}
	p.modelsHost = computer == hostcache.Computer() && !changed
}

// resolveHandler settles what a call of the handler costs. It is measured for a
// user's own code, and for any model on a calibrated machine. Otherwise it is the
// machine's cost of a light handler, so that the prediction is the same everywhere.
func (p *Plan) resolveHandler(ctx context.Context, c *Catalog) error {
	f := p.resolved
	if p.Machine == nil || !f.Handler.Auto || !p.ownCode && !f.Machine.Has("computer") {
		return nil
	}
	key, err := json.Marshal([]any{f.Workload, p.LPs()})
	if err != nil {
		return err
	}
	var cost units.Work
	parses := func(text []byte) bool { return cost.UnmarshalText(text) == nil }
	text, err := hostcache.Get("handler-"+hostcache.Key(string(key)), parses, func() ([]byte, error) {
		took, err := p.model.TimeHandler(ctx, max(p.End, p.workload.End), p.Seed)
		if err != nil {
			return nil, err
		}
		instruction, err := calibrate.Instruction(ctx)
		if err != nil {
			return nil, err
		}
		return units.Work{Instructions: max(int64(math.Round(float64(took)/instruction)), 1)}.MarshalText()
	}, c.Warn)
	if err == nil && parses(text) {
		f.Handler = units.OrAuto[units.Work]{Value: cost}
	}
	return err
}

// overrides reports whether a machine section changes the file that it names in
// more than its size.
func overrides(given *conf.Section) bool {
	for _, key := range given.Keys() {
		if !given.Has("kind") && !sameName(key, "name") && !sameName(key, "processors") {
			return true
		}
	}
	return false
}
