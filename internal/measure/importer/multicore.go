package importer

import (
	"cmp"
	"fmt"
	"math"
	"regexp"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/internal/files/hardwarefile"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/units"
)

func (m *importer) writeMulticore() {
	n, d := &m.node, &m.document
	m.writeHead("multicore", display.Plural(n.cores.value, "core")+" in "+display.Plural(max(n.cores.value/n.socket.value, 1), "socket"))
	put(d, "processors", n.cores)
	m.writeSpeed()
	put(d, "cores_per_group", n.group)
	put(d, "cores_per_socket", n.socket)
	m.writeKinds()
	m.writeMemory()
	d.assume([3]string{"remote_memory", "80ns", "on top of memory.latency"})
	for i, distance := range []string{"same_group", "other_group", "other_socket"} {
		put(d, "transfer."+distance, n.transfer[i])
	}
	d.assume([3]string{"transfer.bandwidth", fmt.Sprintf("%dGB/s", max(50, 12*n.group.value)), "out of one group"}, [3]string{"atomic", "15cycles", "typical"})
}

func (m *importer) writeSpeed() {
	put(&m.document, "clock", cmp.Or(m.node.clock, assume[units.Frequency](3e9, "typical")))
	m.assume([3]string{"cycles_per_instruction", "0.5", "integer code with many branches"})
}

var inOrderCore = regexp.MustCompile(`Cortex-A(3\d|5[35]|5[12]0)\b|Kryo.*Silver`)

func (m *importer) writeKinds() {
	const slowerDesign, inOrderDesign, slowerClock, mostInALaptop = 0.8, 0.4, 0.75, 32
	f := m.node.kinds
	if f == nil {
		if m.node.processor == "" && m.node.cores.value <= mostInALaptop && !m.isCluster() {
			m.notes = append(m.notes, "no file says which processor this is, so all its cores are taken to be alike; if it has performance and efficiency cores, as Apple's have, "+
				"add them, as with --set 'machine.core_kinds=[{name: performance, cores: 4, speed: 1}, {name: efficiency, cores: 4, speed: 0.4}]'")
		}
		return
	}
	sockets, fastest := f.Node.Sockets, f.Node.Kinds[0]
	if _, replaced := m.override("core_kinds"); replaced || f.Node.Cores/sockets != m.node.socket.value {
		return
	}
	for i, k := range f.Node.Kinds {
		key, speed := fmt.Sprintf("core_kinds[%d].", i), fact[float64]{1, "sourced: " + nameOf(f) + ", as the fastest"}
		design := slowerDesign
		if inOrderCore.MatchString(k.Name) {
			design = inOrderDesign
		}
		switch {
		case i == 0:
		case k.Capacity > 0 && k.Capacity < fastest.Capacity:
			speed = fact[float64]{k.Capacity / fastest.Capacity, "sourced: " + nameOf(f) + ", as Linux rates them"}
		case k.Clock > 0 && fastest.Clock > 0 && k.Name == fastest.Name:
			speed = fact[float64]{float64(k.Clock / fastest.Clock), "sourced: " + nameOf(f) + ", as their clock"}
		case k.Clock > 0 && fastest.Clock > 0:
			speed = assume(design*float64(k.Clock/fastest.Clock), fmt.Sprintf("their clock in %s, and %v of the instructions in a cycle", nameOf(f), design))
		default:
			speed = assume(design*slowerClock, "typical of efficiency cores")
		}
		speed.value = max(math.Round(100*speed.value)/100, 0.01)
		m.put(key+"name", display.Printable(cmp.Or(k.Name, fmt.Sprint("kind ", i+1))), "")
		put(&m.document, key+"cores", sourced(k.Cores/sockets, f))
		put(&m.document, key+"speed", speed)
	}
}

// level is a cache as it is written.
type level struct {
	size           fact[units.Bytes]
	ways, sharedBy fact[int]
}

func (m *importer) levels() (levels []level) {
	n := &m.node
	if n.caches == nil {
		private := assume(1, "one thread on each core")
		return []level{
			{size: assume(32*units.KiB, "typical"), sharedBy: private}, {size: assume(units.MiB, "typical"), sharedBy: private},
			{size: assume(units.Bytes(min(max(2*n.group.value, 16), 64))*units.MiB, "typical"), sharedBy: assume(n.group.value, "a group")},
		}
	}
	caches := n.caches.Node.Caches
	for _, c := range caches[:min(len(caches), cache.MaxLevels)] {
		levels = append(levels, levelOf(c, n))
	}
	return levels
}

func levelOf(c hardwarefile.Cache, n *node) level {
	l := level{sourced(c.Size, n.caches), sourced(c.Ways, n.caches), cmp.Or(sourced(c.SharedBy, n.caches), assume(n.group.value, "a group"))}
	if c.Rough {
		l.size = assume(c.Size, "an equal share of the total in "+nameOf(n.caches))
	}
	return l
}

// fit changes a level as little as it takes to be built outside another, which for the first is the zero level.
func (l *level) fit(inner level, line units.Bytes, socket int) {
	first := inner == level{}
	if sharing := max(inner.sharedBy.value, 1); first && l.sharedBy.value != 1 {
		l.sharedBy = assume(1, "the model's first level is private")
	} else if socket%l.sharedBy.value != 0 || l.sharedBy.value%sharing != 0 {
		l.sharedBy = assume(sharing*divisorNear(socket/sharing, max(l.sharedBy.value/sharing, 1)), "the nearest number that divides a socket")
	}
	if l.sharedBy.value == 1 && l.size.value < inner.size.value {
		l.size = assume(inner.size.value+l.size.value, "with the level inside, which it includes in the model")
	}
	builds := func(size units.Bytes, ways int) bool {
		return ways > 0 && ways <= 64 && cache.Geometry{Size: size, Ways: ways}.Problem(line, first) == ""
	}
	if builds(l.size.value, l.ways.value) {
		return
	}
	for size := l.size.value; size >= units.KiB; size = (size - 1) / units.KiB * units.KiB {
		for _, ways := range []int{8, 12, 16, 10, 6, 11, 5, 4, 3, 2, 1} {
			if builds(size, ways) {
				if l.ways = assume(ways, "usual for this size"); size != l.size.value {
					l.size = assume(size, "the nearest to "+l.size.value.String()+" that can be built")
				}
				return
			}
		}
	}
}

func (m *importer) writeMemory() {
	const widestLine, largeGroup = 128, 8
	n, d, line := &m.node, &m.document, assume[units.Bytes](64, "typical")
	if f := n.caches; f != nil && f.Node.Line > widestLine {
		line = assume[units.Bytes](widestLine, "the model's widest; "+nameOf(f)+" has "+f.Node.Line.String())
	} else if f != nil && f.Node.Line >= 8 && cache.PowerOfTwo(f.Node.Line) {
		line = sourced(f.Node.Line, f)
	}
	put(d, "line", line)
	var inner level
	for i, l := range m.levels() {
		l.fit(inner, line.value, n.socket.value)
		key, cycles := fmt.Sprintf("caches[%d].", i), []int{4, 14, 48, 120}[i]
		if i == 2 && l.sharedBy.value > largeGroup {
			cycles = 66
		}
		put(d, key+"size", l.size)
		put(d, key+"ways", l.ways)
		d.assume([3]string{key + "latency", fmt.Sprint(cycles, "cycles"), "typical"})
		put(d, key+"shared_by", l.sharedBy)
		inner = l
	}
	d.assume(
		[3]string{"memory.latency", "100ns", "typical"}, [3]string{"memory.bandwidth", fmt.Sprintf("%dGB/s", min(max(4*n.socket.value, 50), 300)), "typical of so many cores"},
		[3]string{"misses_in_flight", "16", "with the help of the prefetcher"}, [3]string{"write_hidden", "0.7", "a deep store buffer"},
		[3]string{"overlap", "20cycles", "enough to hide a second-level hit"}, [3]string{"prefetch_lead", "200cycles", "somewhat less than calibration finds on an EPYC"},
	)
}
