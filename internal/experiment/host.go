package experiment

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/measure/calibrate"
	"github.com/twemu/twemu/internal/measure/hostcache"
)

// HostFile is the name of this computer's machine file in the cache.
const HostFile = "host.yaml"

// Host returns the machine file of this computer, calibrating it if need be.
func (c *Catalog) Host(ctx context.Context) ([]byte, error) {
	if c.StudyDir == "" {
		return c.cachedHost(ctx)
	}
	path, err := c.sharedFile(HostFile, func() ([]byte, error) { return c.cachedHost(ctx) })
	if err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

func (c *Catalog) cachedHost(ctx context.Context) ([]byte, error) {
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
	if kind, _ := p.resolved.Machine.Scalar("kind"); kind == "cluster" {
		p.modelsMPI, p.modelsHost = true, !changed
		return
	}
	measured, _ := p.resolved.Machine.Scalar("cores_per_socket")
	cores, err := strconv.Atoi(measured)
	if cores = max(cores, len(calibrate.CPUsOf(p.Machine))); err == nil && p.Machine.Processors > cores {
		p.Notes = append(p.Notes, fmt.Sprintf("this is an extrapolation: %d cores were measured, and the rest of the %d are copies of them, each group with its own cache and memory", cores, p.Machine.Processors))
	}
	p.modelsHost = computer == hostcache.Computer() && !changed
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
