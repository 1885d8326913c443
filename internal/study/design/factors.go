package design

import (
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
)

// The factors that are not settings of a section.
const (
	Machine   = "machine"
	Protocol  = "protocol"
	Workload  = "workload"
	Simulator = "simulator"
	Procs     = "procs"
	End       = "end"
)

// Factor is a setting with the levels to try.
type Factor struct {
	Key    string   `json:"key"`
	Levels []string `json:"levels"` // as they were written

	values   []conf.Value
	dir      string // where the files that it names are
	fromFlag bool
}

// Label returns KEY=LEVEL.
func (f Factor) Label(level int) string { return f.Key + "=" + f.Levels[level] }

// Section returns machine for machine.clock, and for machine itself.
func (f Factor) Section() string {
	section, _, _ := strings.Cut(f.Key, ".")
	return section
}

// Names reports whether the factor chooses the machine, simulator, protocol or workload.
func (f Factor) Names() bool {
	return slices.Contains([]string{Machine, Simulator, Protocol, Workload}, f.Key)
}

func newFactor(key, dir string, values ...conf.Value) Factor {
	f := Factor{Key: normalise(key), values: values, dir: dir}
	for _, value := range values {
		f.Levels = append(f.Levels, value.String())
	}
	return f
}

func normalise(key string) string {
	key = strings.ToLower(strings.Join(strings.Fields(key), ""))
	if section := (Factor{Key: strings.TrimSuffix(key, ".name")}); section.Names() {
		return section.Key
	}
	return key
}

// Factor returns the index of the factor with a key, or -1.
func (s *Study) Factor(key string) int { return find(s.Factors, key) }

func find(factors []Factor, key string) int {
	return slices.IndexFunc(factors, func(f Factor) bool { return f.Key == key })
}

func (s *Study) readFactors(factors *conf.Section, dir string) error {
	if factors != nil && len(factors.Keys()) == 0 {
		return factors.Errorf("", "is empty; list the levels to try, as in procs: [2, 4, 8]")
	}
	for _, key := range factors.Keys() {
		list, _ := factors.Get(key)
		f := newFactor(key, dir, list.List()...)
		if err := f.validate(list); err != nil {
			return err
		}
		if s.Factor(f.Key) >= 0 {
			return list.Errorf("%s is a factor already; list all its levels in one place", f.Key)
		}
		s.Factors = append(s.Factors, f)
	}
	s.settings = slices.Clone(s.Factors)
	// Settings that the file gives under no name are for whichever level has them.
	for _, f := range s.Factors {
		if shared, _ := s.base.Settings.Child(f.Key); f.Names() && !shared.Has("name") && !shared.Has("kind") {
			for _, key := range shared.Keys() {
				value, _ := shared.Get(key)
				if fixed := newFactor(f.Key+"."+key, dir, value); s.Factor(fixed.Key) < 0 {
					s.settings = append(s.settings, fixed)
				}
			}
		}
	}
	return nil
}

func (f Factor) validate(list conf.Value) error {
	sections := []string{Machine, Protocol, Workload, Simulator, "baseline"}
	plain := []string{Procs, Machine, Protocol, Workload, Simulator, End}
	_, isSection := list.Section()
	lone, isLone := list.Scalar()
	switch dotted := strings.Contains(f.Key, "."); {
	case f.Key == "seed":
		return list.Errorf("the seed is no factor; write replications: N to run N seeds")
	case dotted && !slices.Contains(sections, f.Section()):
		return list.Errorf("there is no section %s; %s", input.Quote(f.Section()), experiment.Choices(f.Section(), sections))
	case !dotted && !slices.Contains(plain, f.Key):
		return list.Errorf("is no factor; %s, or a setting such as workload.%s", experiment.Choices(f.Key, plain), f.Key)
	case isSection:
		return list.Errorf("takes a list of levels, not a section; name a setting as in protocol.queue: [heap, splay]")
	case isLone && strings.Contains(lone, ","):
		return list.Errorf("a list of levels needs brackets; write [%s]", lone)
	case len(f.values) == 0:
		return list.Errorf("has no levels; list at least one, or remove the factor")
	}
	seen := map[string]bool{}
	for i, level := range f.Levels {
		if !strings.ContainsAny(level, `./\`) { // the names of files may differ by case alone
			level = strings.ToLower(level)
		}
		if seen[level] {
			return f.values[i].Errorf("the level %s is listed twice; for repeated runs use replications", input.Quote(f.Levels[i]))
		}
		seen[level] = true
	}
	return nil
}

func (s *Study) override(overrides []Override) error {
	for _, o := range overrides {
		holder := conf.New(o.Origin)
		if err := holder.Set(o.Key, o.Value, o.Origin); err != nil {
			return err
		}
		value, _ := holder.Get(o.Key)
		f := newFactor(o.Key, "", value)
		f.fromFlag = true
		if i := s.Factor(f.Key); i >= 0 {
			s.Factors[i], s.settings[i] = f, f
		} else {
			s.settings = append(s.settings, f)
		}
	}
	return nil
}
