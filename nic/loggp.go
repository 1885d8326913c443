package nic

import (
	"github.com/twemu/twemu/internal/platform/resource"
	"github.com/twemu/twemu/units"
)

// Path is the cost of a message on an idle path: L, o and 1/G of the LogGP model.
type Path struct {
	Latency   units.Duration  `key:"latency" min:"1ns" max:"1s" doc:"L: time under way, without the overheads"`
	Send      units.Duration  `key:"send" max:"10ms" doc:"o: processor time to send a message"`
	Receive   units.Duration  `key:"receive" max:"10ms" doc:"o: processor time to receive a message"`
	Bandwidth units.Bandwidth `key:"bandwidth" min:"100kB/s" max:"10TB/s" doc:"1/G: rate of a long message"`
}

// LogGPDesign describes the network between nodes.
type LogGPDesign struct {
	Path
	Gap     units.Duration `key:"gap" max:"10ms" doc:"g: least time between two messages of one processor"`
	CardGap units.Duration `key:"card_gap" max:"10ms" doc:"least time between two messages through one card, each way"`
	Poll    units.Duration `key:"poll" max:"10ms" doc:"processor time to look for messages"`
}

// LogGP is nodes whose cores share a card, on a network that is congested only at the
// cards, unless it is given a [Topology]. Messages within a node go through its memory instead.
type LogGP struct {
	design   LogGPDesign
	local    Path
	cores    uint32
	latency  units.Duration
	cards    []card
	nextSend []units.Duration // for each processor, when its gap ends
	traffic  Traffic
	eager    units.Bytes // zero for no limit
	// These parts of the sends' overheads come after the message has left.
	localTail, tail units.Duration

	nearby              []domain // smallest first
	localDelays, delays Delays
	fabric              *fabric
}

// domain is a set of neighbouring cores within a node.
type domain struct {
	cores uint32
	path  Path
}

type card struct{ out, in resource.Timeline }

// NewLogGP returns an idle network. The local path counts only if nodes have several cores.
func NewLogGP(d LogGPDesign, local Path, coresPerNode, procs int) *LogGP {
	n := &LogGP{
		design: d, local: local, cores: uint32(coresPerNode),
		cards: make([]card, (procs+coresPerNode-1)/coresPerNode), nextSend: make([]units.Duration, procs),
	}
	n.OverlapSends(0, 0)
	return n
}

// Latency returns the least time from the start of a send to the message's arrival.
func (n *LogGP) Latency() units.Duration { return n.latency }

// AddDomain gives another path to the messages within each set of so many cores, such as a socket. Smaller sets come first.
func (n *LogGP) AddDomain(cores int, path Path) {
	n.nearby = append(n.nearby, domain{uint32(cores), path})
	n.OverlapSends(n.localTail, n.tail)
}

// DelayBySize adds to the time under way, within a node and between nodes.
func (n *LogGP) DelayBySize(within, between Delays) { n.localDelays, n.delays = within, between }

// Connect joins the cards by the switches of a machine with so many nodes.
func (n *LogGP) Connect(t Topology, nodes int) {
	n.fabric = &fabric{Topology: t, shape: t.shape(nodes), cables: map[cable]*resource.Timeline{}}
}

// LimitEager makes a longer message wait for a rendezvous: a request to the receiver, and its answer.
func (n *LogGP) LimitEager(longest units.Bytes) { n.eager = longest }

// OverlapSends lets a message leave so long before its sender is free, within a node and between nodes.
// A send through a kernel is like that. Neither time may exceed the send's overhead.
func (n *LogGP) OverlapSends(within, between units.Duration) {
	n.localTail, n.tail = within, between
	n.latency = n.design.Send + n.design.Latency - between
	if near := n.local.Send + n.local.Latency - within; n.cores > 1 && (near < n.latency || len(n.cards) == 1) {
		n.latency = near
	}
	for _, d := range n.nearby {
		n.latency = min(n.latency, d.path.Send+d.path.Latency-within)
	}
}

func (n *LogGP) localPath(from, to int) *Path {
	for i := range n.nearby {
		if d := &n.nearby[i]; uint32(from)/d.cores == uint32(to)/d.cores {
			return &d.path
		}
	}
	return &n.local
}

func (n *LogGP) rendezvous(path *Path, size units.Bytes) units.Duration {
	if n.eager == 0 || size <= n.eager {
		return 0
	}
	return 2 * (path.Send + path.Latency + path.Receive)
}

// Send returns when the sender is free again, and when the whole message has arrived.
func (n *LogGP) Send(from, to int, size units.Bytes, now units.Duration) (resume, arrival units.Duration) {
	source, target := uint32(from)/n.cores, uint32(to)/n.cores
	if source == target {
		path := n.localPath(from, to)
		resume = now + path.Send + path.Bandwidth.Time(size) // the sender does the copying
		return resume, resume - n.localTail + path.Latency + n.rendezvous(path, size) + n.localDelays.at(size)
	}
	d, past := &n.design, now-SendLead*n.latency
	transfer, handshake := d.Bandwidth.Time(size), n.rendezvous(&d.Path, size) // the sender goes on during that
	length := max(d.CardGap, transfer)
	departure := n.cards[source].out.Reserve(max(now+d.Send-n.tail, n.nextSend[from])+handshake, length, past)
	resume, n.nextSend[from] = departure-handshake+n.tail, departure-handshake+d.Gap
	if n.fabric == nil {
		arrival = n.cards[target].in.Reserve(departure+d.Latency, length, past) + transfer
	} else {
		arrival = n.fabric.carry(transit{int(source), int(target), size, departure, length, d.Latency, past, &n.cards[source], &n.cards[target]}, d.Bandwidth)
	}
	arrival += n.delays.at(size)
	if resume > now+d.Send {
		n.traffic.Stalls++
	}
	n.traffic.Messages++
	n.traffic.Delivery += float64(arrival - now + d.Receive)
	return resume, arrival
}

// Receive returns the processor time taken to fetch an arrived message.
func (n *LogGP) Receive(from, to int, _ units.Bytes) units.Duration {
	if uint32(from)/n.cores == uint32(to)/n.cores {
		return n.localPath(from, to).Receive
	}
	return n.design.Receive
}

// Poll returns the processor time taken to look for messages.
func (n *LogGP) Poll() units.Duration { return n.design.Poll }

// Traffic returns what has passed between nodes.
func (n *LogGP) Traffic() Traffic {
	t := n.traffic
	for i := range n.cards {
		t.Cards.Busy = max(t.Cards.Busy, n.cards[i].out.Busy, n.cards[i].in.Busy)
	}
	if n.fabric != nil {
		t.Ports = n.fabric.use()
	}
	return t
}

// ResetTraffic forgets the counts, but not the messages under way.
func (n *LogGP) ResetTraffic() {
	if n.traffic = (Traffic{}); n.fabric != nil {
		n.fabric.resetUse()
	}
	for i := range n.cards {
		n.cards[i].out.Busy, n.cards[i].in.Busy = 0, 0
	}
}
