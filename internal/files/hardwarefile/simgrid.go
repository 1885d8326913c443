package hardwarefile

import (
	"cmp"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

// Cluster is a SimGrid platform's.
type Cluster struct {
	// Cores is those of a node, or zero if the file does not say.
	Nodes, Cores int
	// OneWay is the latency between the nearest nodes.
	OneWay    units.Duration
	Bandwidth units.Bandwidth
	// Topology is nil for one switch without a limit. Its Buffer is not set.
	Topology *nic.Topology
}

func (f *File) readSimGrid(text []byte) error {
	root, err := f.readXML(text, simGridStart)
	if err != nil {
		return err
	}
	var clusters []*Cluster
	for _, e := range slices.Concat(slices.Collect(root.all("cluster")), slices.Collect(root.all("cabinet"))) {
		c, err := f.readCluster(e)
		if err != nil {
			return err
		}
		clusters = append(clusters, c)
	}
	if len(clusters) == 0 {
		return f.errorf(root.line, "this SimGrid platform has no <cluster>, and import does not read single hosts and routes; describe the nodes by one")
	}
	f.notef("the hosts' speed is not used, since flops do not say how fast a core handles events")
	f.Cluster = slices.MaxFunc(clusters, func(a, b *Cluster) int { return a.Nodes - b.Nodes })
	if len(clusters) == 1 {
		return nil
	}
	return f.joinCabinets(root, clusters)
}

// joinCabinets makes like clusters the leaves of a tree, whose top is the first route between two of them.
func (f *File) joinCabinets(root *element, clusters []*Cluster) error {
	c, nodes, shaped := f.Cluster, 0, false
	if t := c.Topology; t != nil {
		shaped = t.FatTree != nil || t.Dragonfly != nil || t.Torus != nil
	}
	links := linksBetweenZones(root)
	for _, other := range clusters {
		like := *other
		if like.Nodes, nodes = c.Nodes, nodes+other.Nodes; shaped || len(links) == 0 || !reflect.DeepEqual(&like, c) {
			f.notef("its %d clusters differ, or are not joined by a route, so only the largest is used; to import another, keep only that one in the file", len(clusters))
			return nil
		}
	}
	c.Topology = cmp.Or(c.Topology, &nic.Topology{})
	t := c.Topology
	t.FatTree, t.Link, t.Hop, c.Nodes = &[]nic.Subtree{{Nodes: c.Nodes, Cables: 1}}, units.Bandwidth(math.Inf(1)), t.Hop/2, nodes
	for _, link := range links {
		bandwidth, bandwidthErr := f.bandwidth(link, "bandwidth")
		latency, err := f.latency(link, "latency")
		if err := cmp.Or(bandwidthErr, err); err != nil {
			return err
		}
		t.Link, t.Hop = min(t.Link, bandwidth), t.Hop+latency/2 // a way has a cable up and a cable down
	}
	f.notef("its %d like clusters are taken as the leaves of one tree, each as large as the largest", len(clusters))
	return nil
}

func linksBetweenZones(root *element) (links []*element) {
	routes := slices.Concat(slices.Collect(root.all("zoneRoute")), slices.Collect(root.all("ASroute")))
	if len(routes) == 0 {
		return nil
	}
	for used := range routes[0].all("link_ctn") {
		for link := range root.all("link") {
			if link.attributes["id"] == used.attributes["id"] {
				links = append(links, link)
			}
		}
	}
	return links
}

func (f *File) readCluster(e *element) (*Cluster, error) {
	nodes, nodesErr := f.radical(e)
	cores, coresErr := f.whole(e, "core")
	bandwidth, bandwidthErr := f.bandwidth(e, "bw")
	latency, err := f.latency(e, "lat")
	if err := cmp.Or(nodesErr, coresErr, bandwidthErr, err); err != nil {
		return nil, err
	} else if _, given := e.attributes["core"]; given && (cores < 1 || cores > mostThreads) {
		return nil, f.badAttribute(e, "core", "a number from 1 to "+strconv.Itoa(mostThreads))
	}
	c := &Cluster{Nodes: nodes, Cores: int(cores), OneWay: 2 * latency, Bandwidth: bandwidth}
	if _, given := e.attributes["limiter_link"]; given {
		f.notef("limiter_link is not used: a node may send and receive at the full bw at once")
	}
	if shape := strings.ToUpper(cmp.Or(e.attributes["topology"], "FLAT")); shape != "FLAT" {
		c.Topology = &nic.Topology{Hop: latency, Link: bandwidth}
		return c, f.readShape(e, shape, c)
	}
	if _, given := e.attributes["bb_bw"]; !given {
		return c, nil
	}
	backbone, err := f.bandwidth(e, "bb_bw")
	if _, given := e.attributes["bb_lat"]; err != nil || !given {
		latency = 0
	} else {
		latency, err = f.latency(e, "bb_lat")
	}
	if c.OneWay += latency; strings.EqualFold(e.attributes["bb_sharing_policy"], "FATPIPE") { // each flow has all of it
		c.Bandwidth = min(bandwidth, backbone)
	} else {
		c.Topology = &nic.Topology{Hop: latency, Link: backbone, Backplane: &backbone}
	}
	return c, err
}

// radical counts the numbers in a list such as 1-29,58.
func (f *File) radical(e *element) (nodes int, _ error) {
	for part := range strings.SplitSeq(e.attributes["radical"], ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.ParseUint(strings.TrimSpace(from), 10, 24)
		last, err := strconv.ParseUint(strings.TrimSpace(to), 10, 24)
		if firstErr != nil || err != nil || last < first {
			return 0, f.badAttribute(e, "radical", "a list of node numbers such as 0-15,20")
		}
		nodes += int(last-first) + 1
	}
	return nodes, nil
}

var (
	quantity = regexp.MustCompile(`^([0-9.]+(?:[eE][-+]?\d+)?) *(\w*)$`)
	seconds  = map[string]float64{"": 1, "s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12}
	prefixes = map[string]float64{"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "Ki": 1 << 10, "Mi": 1 << 20, "Gi": 1 << 30, "Ti": 1 << 40}
)

// split returns NaN for what is no number with a unit.
func split(text string) (number float64, unit string) {
	if match := quantity.FindStringSubmatch(text); match != nil {
		if number, err := strconv.ParseFloat(match[1], 64); err == nil {
			return number, match[2]
		}
	}
	return math.NaN(), ""
}

func (f *File) latency(e *element, key string) (units.Duration, error) {
	number, unit := split(e.attributes[key])
	if _, given := e.attributes[key]; !given && e.name == "link" {
		return 0, nil
	} else if scale, known := seconds[unit]; known && number*scale <= 0.25 {
		return units.Duration(math.Round(number * scale * float64(units.Second))), nil
	}
	return 0, f.badAttribute(e, key, "a latency such as 50us, of at most 250ms")
}

func (f *File) bandwidth(e *element, key string) (units.Bandwidth, error) {
	number, unit := split(e.attributes[key])
	if prefix, isBits := strings.CutSuffix(unit, "bps"); isBits {
		number, unit = number/8, prefix+"Bps"
	}
	prefix, isBytes := strings.CutSuffix(unit, "Bps")
	if rate := number * prefixes[prefix]; (isBytes || unit == "") && rate >= 1e5 && rate <= 1e13 {
		return units.Bandwidth(rate), nil
	}
	return 0, f.badAttribute(e, key, "a bandwidth such as 125MBps or 10Gbps, from 100kBps to 10TBps")
}
