package importer

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/twemu/twemu/internal/files/hardwarefile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

const (
	mostProcessors = 65536
	usualNodes     = 8
	usualCardGap   = 11300 * units.Picosecond
	// engineSteps is about what the engine itself adds to a message.
	engineSteps = 12 * units.Nanosecond
	likeCSD3    = "as on the built-in infiniband"
)

func (m *importer) writeCluster() error {
	n, d := &m.node, &m.document
	between, betweenErr := linkOf(m.files)
	within, err := linkOf(m.within)
	if err := cmp.Or(betweenErr, err); err != nil {
		return err
	} else if len(m.within) > 0 && within.pingPong == nil {
		return &input.Error{File: m.within[0].Path, Problem: "--within-node takes the output of osu_latency or of IMB's PingPong"}
	}
	platform, err := m.platform(&between)
	if err != nil {
		return err
	}
	nodes, err := m.nodes(platform)
	if err != nil {
		return err
	}
	m.writeHead("cluster", display.Plural(nodes.value, "node")+" of "+display.Plural(n.cores.value, "core"))
	put(d, "processors", fact[int]{nodes.value * n.cores.value, nodes.mark})
	m.writeSpeed()
	put(d, "cores_per_node", n.cores)
	if n.socket.value < n.cores.value {
		put(d, "cores_per_socket", n.socket)
	}
	if n.group.value < n.socket.value {
		put(d, "cores_per_group", n.group)
	}
	m.writeKinds()
	m.writeMemory()
	m.writeNetwork(between, platform != nil && between.pingPong == nil)
	m.writeWithinNode(within)
	if platform != nil && platform.Cluster.Topology != nil {
		m.writeTopology(platform.Cluster.Topology, "sourced: "+nameOf(platform))
	} else if platform == nil && nodes.value > 2 {
		m.notes = append(m.notes, "no file gives the switches, so they are never congested, and all nodes are equally near; a topology can be added to the file")
	}
	return nil
}

// platform returns the SimGrid file, if there is one, and lets it fill in what no benchmark has measured.
func (m *importer) platform(l *link) (platform *hardwarefile.File, _ error) {
	const mostApart = 4
	for _, f := range m.files {
		if f.Cluster != nil && platform != nil {
			return nil, contradiction(platform, f, "both are SimGrid platforms; give one")
		} else if f.Cluster != nil {
			platform = f
		}
	}
	if platform == nil {
		return nil, nil
	}
	c := platform.Cluster
	for _, f := range m.files {
		if len(f.Tables) > 0 && l.bandwidth.known() && unlike(float64(l.bandwidth.value), float64(c.Bandwidth), mostApart) {
			return nil, contradiction(f, platform, "its links carry %v, not %v"+oneMachine, c.Bandwidth, l.bandwidth.value)
		}
	}
	l.oneWay, l.bandwidth = cmp.Or(l.oneWay, fact[units.Duration]{c.OneWay, "sourced: " + nameOf(platform)}), cmp.Or(l.bandwidth, sourced(c.Bandwidth, platform))
	return platform, nil
}

func (m *importer) nodes(platform *hardwarefile.File) (fact[int], error) {
	cores := m.node.cores.value
	most := mostProcessors / cores
	switch given := m.givenCount("processors"); {
	case m.Nodes > most:
		return given, input.Errorf("--nodes %d: a machine has at most %s processors, which is %d such nodes", m.Nodes, display.Count(mostProcessors), most)
	case m.Nodes > 0:
		return fact[int]{m.Nodes, "sourced: --nodes"}, nil
	case given.known():
		return fact[int]{(given.value-1)/cores + 1, given.mark}, nil
	case platform == nil:
		return assume(min(usualNodes, most), display.Plural(min(usualNodes, most), "node")), nil
	case platform.Cluster.Nodes > most:
		m.notes = append(m.notes, fmt.Sprintf("%s: only %d of its %d nodes are taken, since a machine has at most %s processors", nameOf(platform), most, platform.Cluster.Nodes, display.Count(mostProcessors)))
	}
	return sourced(min(platform.Cluster.Nodes, most), platform), nil
}

// writePath divides a time from program to program into the parts of LogGP.
func (m *importer) writePath(key string, oneWay, overhead fact[units.Duration], bandwidth fact[units.Bandwidth]) {
	overhead.value = rounded(min(overhead.value, oneWay.value/3))
	source := strings.Replace(oneWay.mark, "sourced: ", "fitted: to ", 1)
	m.put(key+".latency", max(oneWay.value-2*overhead.value-engineSteps, units.Nanosecond), fmt.Sprintf("%s; with the overheads, %v in all", source, oneWay.value))
	put(&m.document, key+".send", overhead)
	put(&m.document, key+".receive", overhead)
	put(&m.document, key+".bandwidth", bandwidth)
}

func (m *importer) writeNetwork(l link, modelled bool) {
	const leastThroughKernel, leastPoll, mostPoll = 8 * units.Microsecond, 30 * units.Nanosecond, 820 * units.Nanosecond
	d := &m.document
	l.oneWay, l.bandwidth = cmp.Or(l.oneWay, assume(970*units.Nanosecond, likeCSD3)), cmp.Or(l.bandwidth, assume[units.Bandwidth](12.3e9, likeCSD3))
	var overhead fact[units.Duration]
	switch {
	case l.gap.known():
		overhead = assume(l.gap.value*2/3, "two thirds of the gap")
	case l.oneWay.value >= leastThroughKernel && !modelled:
		overhead = assume(min(l.oneWay.value/10, 3100*units.Nanosecond), "as over TCP")
		l.gap, l.cardGap = assume(overhead.value, "no more than the send"), assume(200*units.Nanosecond, "as on the built-in ethernet")
	default:
		overhead, l.gap = assume(100*units.Nanosecond, likeCSD3), assume(147*units.Nanosecond, likeCSD3)
	}
	poll := rounded(min(max(overhead.value/4, leastPoll), mostPoll))
	m.writePath("network", l.oneWay, overhead, l.bandwidth)
	put(d, "network.gap", l.gap)
	put(d, "network.card_gap", cmp.Or(l.cardGap, assume(min(usualCardGap, l.gap.value), likeCSD3)))
	put(d, "network.poll", assume(poll, "a quarter of a send, or a look at a completion queue"))
	if l.pingPong == nil {
		return
	}
	eager, delays := l.pingPong.delays(l.bandwidth.value)
	if eager > 0 {
		put(d, "eager_limit", fact[units.Bytes]{eager, "sourced: " + nameOf(l.pingPong.file) + ", where the time leaps"})
	}
	m.putWhole("size_delay.network", delays, "sourced: "+nameOf(l.pingPong.file)+", less the time above")
}

func (m *importer) writeWithinNode(l link) {
	const light = 90 * units.Nanosecond
	n := &m.node
	if n.cores.value == 1 {
		m.put("packing", true, "sourced: twemu's runs on MPI do")
		return
	}
	bandwidth := cmp.Or(l.bandwidth, assume[units.Bandwidth](13e9, likeCSD3))
	write := func(key string, oneWay fact[units.Duration]) {
		m.writePath(key, oneWay, assume(light, "a light MPI"), bandwidth)
	}
	// On ARCHER2, a message within a node takes 0.23 µs and about four transfers of a line.
	derived := func(transfer fact[units.Duration]) fact[units.Duration] {
		return assume(rounded(230*units.Nanosecond+transfer.value*415/100), fmt.Sprintf("as on ARCHER2, for %v between the cores", transfer.value))
	}
	hasGroups, hasSockets := n.group.value < n.socket.value, n.socket.value < n.cores.value
	if !hasGroups && !hasSockets && !strings.HasPrefix(n.transfer[0].mark, "sourced") {
		write("same_node", cmp.Or(l.oneWay, assume(700*units.Nanosecond, likeCSD3)))
		return
	}
	keys := []string{"same_group", "same_socket", "same_node"}
	measured := l.oneWay // stands for the nearest cores, on which mpiexec puts the first two processes
	for i, applies := range []bool{hasGroups, true, hasSockets} {
		if key := keys[i]; applies {
			if i == 1 && !hasSockets {
				key = "same_node"
			}
			oneWay := cmp.Or(measured, derived(n.transfer[i]))
			oneWay.value, measured = max(oneWay.value, l.oneWay.value), fact[units.Duration]{}
			write(key, oneWay)
		}
	}
}

func (m *importer) writeTopology(t *nic.Topology, mark string) {
	m.put("topology.hop", t.Hop, mark)
	m.put("topology.link", t.Link, mark)
	m.assume([3]string{"topology.buffer", "128KiB", "typical"})
	if t.Backplane != nil {
		m.put("topology.backplane", *t.Backplane, mark)
	}
	switch {
	case t.FatTree != nil:
		m.putWhole("topology.fat_tree", *t.FatTree, mark)
	case t.Dragonfly != nil:
		m.putWhole("topology.dragonfly", *t.Dragonfly, mark)
	case t.Torus != nil:
		m.putWhole("topology.torus", *t.Torus, mark)
	}
}
