package sharedcore

import (
	"os"
	"strconv"

	"github.com/twemu/twemu/internal/measure/hostcache"
)

// A core that is shared throughout a measurement looks calm to it. So the cache keeps
// the lowest load that this computer has held for a while.
const entry = "calm-core"

// Recall returns a probe that knows what earlier ones have found.
func Recall() *Probe {
	text, _ := os.ReadFile(hostcache.Path(entry)) // the first has nothing to recall
	if load, err := strconv.ParseFloat(string(text), 64); err == nil && load > 0 {
		return &Probe{earlier: Load(load)}
	}
	return &Probe{}
}

// Keep leaves what p has found for later probes.
func (p *Probe) Keep() {
	const enough = 200
	if load := p.lowestDecile(); p.checks >= enough && (p.earlier == 0 || load < p.earlier) {
		_ = hostcache.Put(entry, strconv.AppendFloat(nil, float64(load), 'g', 4, 64)) // they can do without
	}
}
