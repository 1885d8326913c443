package hardwarefile

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/units"
)

// core is one of an hwloc topology, with what lies above it.
type core struct {
	threads []int64 // the system's numbers
	socket  *element
	caches  []*dataCache // from the outermost
}

type dataCache struct {
	Cache
	line units.Bytes
}

var cacheType = regexp.MustCompile(`^(L\dd?)?Cache$`) // version 1 has only Cache

func (f *File) readHwloc(text []byte) error {
	root, err := f.readXML(text, hwlocStart)
	if err != nil {
		return err
	}
	if version := root.attributes["version"]; version != "" && !slices.Contains([]string{"1", "2", "3"}, strings.Split(version, ".")[0]) {
		return f.errorf(root.line, "this is version %s of hwloc's XML, and import reads 1 to 3; write it with lstopo --export-xml-flags v2", version)
	}
	var cores []*core
	if err := f.findCores(root, core{}, &cores); err != nil {
		return err
	}
	n, sockets, threads := &Node{Cores: len(cores)}, map[*element]bool{}, map[int64]bool{}
	for _, c := range cores {
		for _, thread := range c.threads {
			if threads[thread] {
				return f.errorf(0, "it has the hardware thread (PU) %d twice; give the topology of one node", thread)
			}
			threads[thread] = true
		}
		sockets[c.socket] = true
	}
	if n.Threads, n.Sockets = len(threads), len(sockets); n.Cores == 0 || n.Threads > mostThreads {
		return f.errorf(root.line, "the topology has %d hardware threads (PU), and must have from 1 to %d; write it again with lstopo FILE.xml", n.Threads, mostThreads)
	}
	for info := range root.all("info") {
		if info.attributes["name"] == "CPUModel" && n.Processor == "" {
			n.Processor = info.attributes["value"]
		}
	}
	kinds, fastest := kindsOf(root, cores)
	if n.Clock = cmp.Or(kinds[0].Clock, clockOf(n.Processor)); len(kinds) > 1 {
		n.Kinds = kinds
	}
	for _, c := range slices.Backward(fastest.caches) {
		n.Caches, n.Line = append(n.Caches, c.Cache), cmp.Or(n.Line, c.line)
	}
	f.Node = n
	return nil
}

// findCores appends those below e. Where a topology has no cores, each thread is one.
func (f *File) findCores(e *element, above core, cores *[]*core) error {
	switch kind := e.attributes["type"]; {
	case e.name != "object":
	case kind == "Package" || kind == "Socket":
		above.socket = e
	case cacheType.MatchString(kind) && e.attributes["cache_type"] != "2": // that is for instructions
		size, sizeErr := f.whole(e, "cache_size")
		ways, waysErr := f.whole(e, "cache_associativity")
		line, lineErr := f.whole(e, "cache_linesize")
		if err := cmp.Or(sizeErr, waysErr, lineErr); err != nil {
			return err
		} else if size < 0 {
			return f.badAttribute(e, "cache_size", "a size")
		} else if size > 0 {
			above.caches = append(slices.Clip(above.caches), &dataCache{Cache{Size: units.Bytes(size), Ways: int(max(ways, 0))}, units.Bytes(max(line, 0))})
		}
	case kind == "Core" || kind == "PU":
		return f.addCore(e, above, cores)
	}
	for _, child := range e.children {
		if err := f.findCores(child, above, cores); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) addCore(e *element, c core, cores *[]*core) error {
	for _, object := range append([]*element{e}, slices.Collect(e.all("object"))...) {
		if object.attributes["type"] == "PU" {
			number, err := f.whole(object, "os_index")
			if err != nil || number < 0 || number > 1<<20 {
				return cmp.Or(err, f.badAttribute(object, "os_index", "the number of a hardware thread"))
			}
			c.threads = append(c.threads, number)
		}
	}
	if len(c.threads) == 0 {
		return f.errorf(e.line, "this core has no hardware thread (PU); write the file again with lstopo FILE.xml")
	}
	for _, cache := range c.caches {
		cache.SharedBy++
	}
	*cores = append(*cores, &c)
	return nil
}

// kindsOf goes by hwloc's cpukinds, or else by the first level of cache. It also returns a core of the fastest kind.
func kindsOf(root *element, cores []*core) (kinds []Kind, fastest *core) {
	const alike = 0.88 // the favoured cores of one design have a slightly higher clock
	type found struct {
		Kind
		rank  int
		first *core
	}
	var all []*found
	for _, c := range cores {
		k := found{first: c}
		if len(c.caches) > 0 {
			size := c.caches[len(c.caches)-1].Size
			k.Name, k.rank = fmt.Sprintf("with %v in the first level", size), int(size)
		}
		if e := cpuKindOf(root, c); e != nil {
			k.Kind = describeKind(e)
			k.rank, _ = strconv.Atoi(e.attributes["forced_efficiency"]) // optional; higher is faster
		}
		i := slices.IndexFunc(all, func(other *found) bool {
			return other.Name == k.Name && float64(min(other.Clock, k.Clock)) >= alike*float64(max(other.Clock, k.Clock)) && min(other.Capacity, k.Capacity) >= alike*max(other.Capacity, k.Capacity)
		})
		if i < 0 {
			i, all = len(all), append(all, &k)
		}
		all[i].Cores++
	}
	slices.SortStableFunc(all, func(a, b *found) int {
		return cmp.Or(cmp.Compare(b.Capacity, a.Capacity), cmp.Compare(b.rank, a.rank), cmp.Compare(b.Clock, a.Clock), cmp.Compare(len(b.first.threads), len(a.first.threads)))
	})
	for _, k := range all {
		kinds = append(kinds, k.Kind)
	}
	return kinds, all[0].first
}

func cpuKindOf(root *element, c *core) *element {
	for _, e := range root.children {
		if set, err := cpuSet(e.attributes["cpuset"]); e.name == "cpukind" && err == nil && set.Bit(int(c.threads[0])) == 1 {
			return e
		}
	}
	return nil
}

// cpuSet reads words of 32 bits, the highest first, of which those that are zero may be empty.
func cpuSet(text string) (*big.Int, error) {
	set := new(big.Int)
	for word := range strings.SplitSeq(text, ",") {
		bits, err := strconv.ParseUint(cmp.Or(word, "0"), 0, 32)
		if err != nil {
			return nil, errors.ErrUnsupported
		}
		set.Lsh(set, 32).Or(set, new(big.Int).SetUint64(bits))
	}
	return set, nil
}

func describeKind(e *element) (k Kind) {
	for info := range e.all("info") {
		value := info.attributes["value"]
		number, _ := strconv.ParseUint(value, 10, 32) // zero stands for unknown
		switch info.attributes["name"] {
		case "CoreType", "DarwinCompatible":
			k.Name = strings.TrimSuffix(value, ";ARM,v8")
		case "FrequencyMaxMHz":
			k.Clock = units.Frequency(number) * 1e6
		case "LinuxCapacity":
			k.Capacity = float64(number)
		}
	}
	return k
}
