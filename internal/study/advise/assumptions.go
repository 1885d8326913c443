package advise

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
)

// assumption is some assumed values of the machine that would be wrong together.
type assumption struct {
	name string
	keys []string
	// factor is how many times slower, or faster, they may well be.
	factor float64
}

var (
	// A speed is what has a unit of time or of rate.
	speedValue = regexp.MustCompile(`^([0-9.]+(?:e[-+]?\d+)?)(cycles|[pnum]?s|[kMGT]?(?:Hz|B/s)|)$`)
	overheads  = regexp.MustCompile(`\.(send|receive)$`)
	withinNode = regexp.MustCompile(`^same_(group|socket)\.`)
	// computing has the keys that a sequential run depends on too.
	computing = regexp.MustCompile(`^(clock|cycles_per_instruction|caches?|subcache|local_cache|memory|overlap|prefetch_lead|retention|interruptions)\b`)
)

// factorOf returns the plausible error of a value: that between the computers of one generation, or their MPIs.
func factorOf(key string) float64 {
	switch {
	case key == "clock":
		return 1.25
	case computing.MatchString(key):
		return 1.5
	}
	return 2
}

// assumptionsOf groups the assumed speeds of a machine. Counts and sizes can be looked up, and are not varied.
func assumptionsOf(machine *conf.Section, keys []string) (all []assumption) {
	for _, key := range keys {
		text, _ := machine.Scalar(key)
		parts := speedValue.FindStringSubmatch(text)
		if parts == nil || parts[2] == "" && key != "cycles_per_instruction" || strings.Trim(parts[1], "0.") == "" || strings.HasPrefix(key, "costs.") {
			continue
		}
		name := overheads.ReplaceAllString(withinNode.ReplaceAllString(key, "same_node."), ".send and receive")
		if strings.HasPrefix(key, "caches[") {
			name = "the caches' latency"
		}
		if i := slices.IndexFunc(all, func(a assumption) bool { return a.name == name }); i >= 0 {
			all[i].keys = append(all[i].keys, key)
		} else {
			all = append(all, assumption{name, []string{key}, factorOf(key)})
		}
	}
	return all
}

// values returns those with which the machine is so many times slower in this respect.
func (a assumption) values(machine *conf.Section, slower float64) map[string]string {
	values := map[string]string{}
	for _, key := range a.keys {
		text, _ := machine.Scalar(key)
		parts := speedValue.FindStringSubmatch(text)
		number, _ := strconv.ParseFloat(parts[1], 64) // it has matched
		if strings.HasSuffix(text, "Hz") || strings.HasSuffix(text, "/s") {
			number /= slower
		} else {
			number *= slower
		}
		values[key] = strconv.FormatFloat(number, 'g', 3, 64) + parts[2]
	}
	return values
}

const allCommunication = "all that is assumed of communication"

// communication joins the assumptions that only a parallel run depends on. It reports whether there are several.
func communication(all []assumption) (joined assumption, several bool) {
	joined, count := assumption{name: allCommunication, factor: factorOf("network")}, 0
	for _, a := range all {
		if !computing.MatchString(a.keys[0]) {
			joined.keys, count = append(joined.keys, a.keys...), count+1
		}
	}
	return joined, count > 1
}
