package parts

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Settings are the keys of every machine file. The struct of a kind embeds them.
type Settings struct {
	Format               int                   `key:"format" doc:"version of the file's format: 1"`
	Kind                 string                `key:"kind" doc:"the model that the other keys describe"`
	Name                 string                `key:"name" doc:"what results call the machine"`
	Description          string                `key:"description" doc:"one line about the machine"`
	Checked              string                `key:"checked" doc:"what the file was checked against, or that it was not"`
	Processors           int                   `key:"processors" min:"1" max:"65536" doc:"how many processors the machine has; over 4096 only in a cluster"`
	Clock                units.Frequency       `key:"clock" min:"1MHz" max:"100GHz" doc:"processor clock"`
	CyclesPerInstruction float64               `key:"cycles_per_instruction" min:"0.01" max:"100" doc:"on average, with every access a first-level hit"`
	Costs                map[string]units.Work `key:"costs" required:"false" max:"10ms+1000000instr" doc:"costs of engine steps that replace the built-in ones"`
}

// Common returns s, to those who hold a struct that embeds it.
func (s *Settings) Common() *Settings { return s }

// Validate refuses costs of steps that no engine takes.
func (s *Settings) Validate(fail func(key, problem string)) {
	var steps []string
	for _, op := range platform.Ops {
		steps = append(steps, op.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(s.Costs)) {
		if slices.Contains(steps, strings.ToLower(name)) {
			continue
		}
		problem := "unknown step"
		if near := conf.Suggest(name, steps); near != "" {
			problem += fmt.Sprintf("; did you mean %q?", near)
		}
		fail("costs."+name, problem+" (the steps are "+strings.Join(steps, ", ")+")")
	}
}

// SetStepCosts fills in what instructions and the engines' steps take. Package machine
// calls it on what a kind has built.
func (s *Settings) SetStepCosts(costs *Costs) {
	costs.PicosecondsPerInstruction = s.CyclesPerInstruction * float64(units.Second) / float64(s.Clock)
	for op, info := range platform.Ops {
		work := units.Work{Instructions: info.Instructions}
		for name, given := range s.Costs {
			if strings.EqualFold(name, info.Name) {
				work = given
			}
		}
		costs.Ops[op] = costs.Time(work)
	}
}

// CheckTags refuses caches so large that their tags alone would exhaust the host's memory.
func CheckTags(fail func(key, problem string), key string, tagsEach, caches int) {
	const most = 1 << 26
	if caches = min(caches, platform.ManyProcs); tagsEach > most/caches {
		fail(key, fmt.Sprintf("%d such caches are too large to emulate; give a smaller size or fewer processors", caches))
	}
}
