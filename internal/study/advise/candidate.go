package advise

import (
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
)

const placementKey = "placement"

// candidate is a way to run the experiment. It is never changed in place.
type candidate struct {
	protocol string
	procs    int
	changes  map[string]string // to the experiment's settings
}

func (c candidate) on(procs int) candidate {
	c.procs = procs
	return c
}

func (c candidate) with(key, value string) candidate {
	changes := map[string]string{}
	maps.Copy(changes, c.changes)
	changes[key], c.changes = value, changes
	return c
}

// settings lists what makes the experiment into c. Both its plan and its command
// come from this list, which is why the command repeats the run.
func (s *search) settings(c candidate) []Setting {
	list := []Setting{{Key: "protocol", Value: c.protocol}}
	if c.protocol != "seq" {
		list = slices.Concat(list, []Setting{procsSetting(c.procs)}, present(s.Placement))
	}
	if c.protocol == s.pinned {
		list = append(list, s.Fixed...)
	}
	for _, key := range slices.Sorted(maps.Keys(c.changes)) {
		list = append(list, Setting{Key: key, Value: c.changes[key]})
	}
	return list
}

func (s *search) plan(c candidate) (*experiment.Plan, *conf.Section, error) {
	draft, err := s.draft(s.settings(c))
	if err != nil {
		return nil, nil, err
	}
	plan, err := s.base.Vary(draft)
	if err != nil {
		return nil, nil, err
	}
	resolved, err := plan.Settings()
	return plan, resolved, err
}

// identity is equal for candidates that are the same run.
func identity(resolved *conf.Section) (string, error) {
	text, err := json.Marshal(resolved)
	return string(text), err
}

// change returns c with one setting changed. It reports false if the user has fixed
// that setting, or if it has that value already.
func (s *search) change(c candidate, key, value string) (candidate, bool) {
	fixes := func(f Setting) bool { return c.protocol == s.pinned && f.Key == key }
	if key == placementKey && s.Placement != nil || slices.ContainsFunc(s.Fixed, fixes) {
		return c, false
	}
	if s.has(c, key, value) {
		return c, false
	}
	unset := c.with(key, value)
	if delete(unset.changes, key); s.has(unset, key, value) {
		return unset, true
	}
	return c.with(key, value), true
}

func (s *search) has(c candidate, key, value string) bool {
	_, resolved, _ := s.plan(c) // running c reports the error
	current, _ := resolved.Scalar(key)
	return current == value
}

func (s *search) command(c candidate) string { return s.commandAfter(slices.Clone(s.Command), c) }

// realCommand is command with MPI in the place of the machine.
func (s *search) realCommand(c candidate) string {
	var words []string
	for i := 0; i < len(s.Command); i++ {
		word := s.Command[i]
		if word == "--machine" || word == "--set" && strings.HasPrefix(strings.ToLower(strings.TrimSpace(s.Command[i+1])), "machine") {
			i++
		} else {
			words = append(words, word)
		}
	}
	return s.commandAfter(append(words, "--machine", experiment.MPI), c)
}

func (s *search) commandAfter(words []string, c candidate) string {
	for _, setting := range s.settings(c) {
		if setting.Key == "protocol" || setting.Key == "procs" {
			words = append(words, "--"+setting.Key, setting.Value)
		} else {
			words = append(words, "--set", setting.Key+"="+setting.Value)
		}
	}
	return shellLine(words)
}

// simulatorCommand is empty unless the simulator's file knows its flags.
func (s *search) simulatorCommand(t *trial) string {
	flags := t.result.Plan.SimulatorFlags()
	if len(flags) == 0 {
		return ""
	}
	words := append([]string{"MODEL"}, flags...)
	if s.simulator.MPI != nil && parallel(t) {
		words = append([]string{"mpiexec", "-n", strconv.Itoa(t.procs)}, words...)
	}
	return shellLine(words)
}

func shellLine(words []string) string {
	for i, word := range words {
		if !plainWord.MatchString(word) || i == 0 && strings.Contains(word, "=") {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

// plainWord matches what a POSIX shell takes as it stands.
var plainWord = regexp.MustCompile(`^[\w./+:,@-][\w./+:,@=-]*$`)
