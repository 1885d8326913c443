package hardwarefile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/units"
)

// field is a line of lscpu.
type field struct {
	Key      string  `json:"field"`
	Value    string  `json:"data"`
	Children []field `json:"children"`
	line     int
}

// fields is lscpu's lines in order. Where cores differ, those from "Model name" on stand once for each kind.
type fields []field

func (all fields) find(keys ...string) *field {
	for _, key := range keys {
		if i := slices.IndexFunc(all, func(f field) bool { return f.Key == key && f.Value != "-" }); i >= 0 {
			return &all[i]
		}
	}
	return nil
}

func (all fields) text(keys ...string) string { return cmp.Or(all.find(keys...), &field{}).Value }

func (f *File) lscpuFields(text []byte) (all fields, _ error) {
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		var root struct{ Lscpu []field }
		if err := json.Unmarshal(text, &root); err != nil {
			return nil, f.errorf(0, "lscpu's JSON is cut short or damaged: %v", err)
		}
		return flatten(root.Lscpu), nil
	}
	for i, line := range strings.Split(string(text), "\n") {
		key, value, found := strings.Cut(line, ":")
		if key = strings.TrimSpace(key); key == "CPU(s)" && all.find(key) != nil { // another node's
			break
		} else if found {
			all = append(all, field{Key: key, Value: strings.TrimSpace(value), line: i + 1})
		}
	}
	return all, nil
}

func flatten(tree []field) (all fields) {
	for _, f := range tree {
		all = append(append(all, field{Key: strings.TrimSuffix(f.Key, ":"), Value: f.Value}), flatten(f.Children)...)
	}
	return all
}

func (f *File) badField(at *field, remedy string) error {
	return &input.Error{File: f.Path, Line: at.line, Key: at.Key, Problem: input.Quote(at.Value) + " is not " + remedy}
}

// count reads the first of some fields that there is.
func (f *File) count(all fields, keys ...string) (int, error) {
	at := all.find(keys...)
	if at == nil {
		return 0, f.errorf(0, "lscpu's line %q is missing, so the file is cut short or was edited; write it again with LC_ALL=C lscpu", keys[0]+":")
	}
	n, err := strconv.Atoi(at.Value)
	if err != nil || n < 1 || n > mostThreads {
		return 0, f.badField(at, "a number from 1 to "+strconv.Itoa(mostThreads))
	}
	return n, nil
}

func (f *File) readLscpu(text []byte) error {
	all, err := f.lscpuFields(text)
	if err != nil {
		return err
	}
	n := &Node{Processor: all.text("Model name")}
	if n.Threads, err = f.count(all, "CPU(s)"); err != nil {
		return err
	}
	if err := f.countCores(all, n); err != nil {
		return err
	}
	for _, level := range []string{"L1d", "L2", "L3", "L4"} {
		if at := all.find(level+" cache", level); at != nil {
			c, err := f.lscpuCache(at, n, all)
			if err != nil {
				return err
			}
			n.Caches = append(n.Caches, c)
		}
	}
	// Each style of lscpu has lines after the caches, or else ends with the last level.
	if last := all[len(all)-1].Key; len(n.Caches) < 2 && strings.HasPrefix(all.text("Architecture"), "x86") && !strings.HasPrefix(last, "Vulnerability") &&
		(last != "Flags" || !bytes.HasSuffix(text, []byte("\n"))) && all.find("Hypervisor vendor") == nil || last == "L1d cache" || last == "L1i cache" {
		return f.errorf(all[len(all)-1].line, "the file is cut short: it ends before lscpu's lines on the caches; write it again with LC_ALL=C lscpu")
	}
	if f.Node == nil { // hwloc's, in the same log, says more
		f.Node = n
	}
	return nil
}

// kindsIn splits the lines if they describe several kinds of core.
func kindsIn(all fields) (kinds []fields) {
	for i, f := range all {
		if f.Key == "Model name" {
			if len(kinds) > 0 {
				last := &kinds[len(kinds)-1]
				*last = (*last)[:len(*last)-len(all[i:])]
			}
			kinds = append(kinds, all[i:])
		}
	}
	if len(kinds) < 2 {
		return []fields{all}
	}
	return kinds
}

func (f *File) countCores(all fields, n *Node) error {
	var threads int
	for _, lines := range kindsIn(all) {
		perCore, coreErr := f.count(lines, "Thread(s) per core")
		cores, socketErr := f.count(lines, "Core(s) per socket", "Core(s) per cluster")
		sockets, err := f.count(lines, "Socket(s)", "Cluster(s)")
		if err := cmp.Or(coreErr, socketErr, err); err != nil {
			return err
		}
		if lines.find("Core(s) per socket") == nil && lines.find("Cluster(s)") != nil {
			clusters, err := f.count(lines, "Cluster(s)")
			if cores *= max(clusters/sockets, 1); err != nil {
				return err
			}
		}
		k := Kind{Name: lines.text("Model name"), Cores: cores * sockets, Clock: lscpuClock(lines)}
		n.Kinds, n.Cores, n.Sockets, threads = append(n.Kinds, k), n.Cores+k.Cores, max(n.Sockets, sockets), threads+k.Cores*perCore
	}
	slices.Reverse(n.Kinds) // of equal clocks, the later design is listed later
	slices.SortStableFunc(n.Kinds, func(a, b Kind) int { return cmp.Compare(b.Clock, a.Clock) })
	if n.Clock = n.Kinds[0].Clock; len(n.Kinds) == 1 {
		n.Kinds = nil
	} else {
		n.Processor = n.Kinds[0].Name + " and others"
	}
	switch {
	case threads == n.Threads || threads < n.Threads && all.find("Off-line CPU(s) list") != nil:
	case n.Kinds == nil && n.Sockets == 1 && threads == 2*n.Cores && n.Cores < n.Threads && n.Threads < threads && all.text("Vendor ID") == "GenuineIntel":
		n.Kinds = []Kind{{Name: "performance", Cores: n.Threads - n.Cores}, {Name: "efficiency", Cores: threads - n.Threads}} // only the former have two threads
	default:
		return f.errorf(all.find("CPU(s)").line, "it counts %d CPUs, but its sockets, cores and threads make %d, so it is cut short or was edited; write it again with LC_ALL=C lscpu", n.Threads, threads)
	}
	return nil
}

func lscpuClock(lines fields) units.Frequency {
	megahertz := func(key string) units.Frequency {
		x, err := input.Float(strings.Replace(lines.text(key), ",", ".", 1))
		if err != nil || !(x > 0 && x < 1e5) {
			return 0
		}
		return units.Frequency(math.Round(x) * 1e6)
	}
	return cmp.Or(megahertz("CPU max MHz"), clockOf(lines.text("Model name")), megahertz("CPU MHz"))
}

// Old versions give one cache's size, as 32K. Later ones give the total, as 3 MiB, and the latest add the number of caches.
var cacheSize = regexp.MustCompile(`^(\d+(?:[.,]\d+)?) ?([KMG])(iB)?(?: \((\d+) instances?\))?$`)

func (f *File) lscpuCache(at *field, n *Node, all fields) (c Cache, _ error) {
	match := cacheSize.FindStringSubmatch(at.Value)
	if match == nil {
		return c, f.badField(at, "a size such as 32K or 3 MiB (96 instances); is the file cut short?")
	}
	size, _ := strconv.ParseFloat(strings.Replace(match[1], ",", ".", 1), 64) // it has matched
	size *= float64(map[string]units.Bytes{"K": units.KiB, "M": units.MiB, "G": units.GiB}[match[2]])
	instances, _ := strconv.Atoi(match[4]) // zero if they are not given
	isLast := !strings.HasPrefix(at.Key, "L1") && !strings.HasPrefix(at.Key, "L2")
	switch {
	case match[3] == "":
		if c.Size = units.Bytes(size); !isLast {
			c.SharedBy = 1
		}
	case instances > n.Threads:
		return c, f.badField(at, "possible with "+strconv.Itoa(n.Threads)+" CPUs")
	case instances > 0:
		c.Size, c.SharedBy, c.Rough = usualSize(size/float64(instances)), max(n.Cores/instances, 1), n.Kinds != nil && instances > 1
	case !isLast:
		c.Size, c.SharedBy, c.Rough = usualSize(size/float64(n.Cores)), 1, true
	default:
		c.Size, c.Rough = usualSize(size/float64(n.Sockets)), true
		if part := amdLastLevel(all); part > 0 && c.Size > part && n.Cores/n.Sockets >= int(c.Size/part) {
			c.Size, c.SharedBy = part, n.Cores/n.Sockets/int(c.Size/part)
		}
	}
	if c.Size < units.KiB || c.Size > 16*units.GiB {
		return c, f.badField(at, "the size of any cache")
	}
	return c, nil
}

// amdLastLevel returns the usual size of one of the several such caches on a socket of AMD's, or zero.
func amdLastLevel(all fields) units.Bytes {
	const zen, firstZen2 = 23, 49
	family, _ := strconv.Atoi(all.text("CPU family")) // zero if unknown
	model, _ := strconv.Atoi(all.text("Model"))
	switch {
	case all.text("Vendor ID") != "AuthenticAMD" || family < zen:
		return 0
	case family > zen:
		return 32 * units.MiB
	case model >= firstZen2:
		return 16 * units.MiB
	}
	return 8 * units.MiB
}

// usualSize undoes lscpu's rounding of a total to one decimal.
func usualSize(size float64) units.Bytes {
	const tolerance, finest = 0.05, 8 * units.KiB
	for step := 16 * units.GiB; step >= finest; step /= 2 {
		if near := math.Round(size/float64(step)) * float64(step); math.Abs(near-size) <= tolerance*size && (near <= 5*float64(step) || near == size) &&
			(size < float64(8*units.MiB) || near == size || math.Mod(size, float64(256*units.KiB)) != 0) {
			return units.Bytes(near)
		}
	}
	return units.Bytes(math.Round(size/float64(finest))) * finest
}
