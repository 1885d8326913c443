package nic

import (
	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/internal/platform/resource"
	"github.com/twemu/twemu/units"
)

// Myrinet is hosts with LANai cards on a switch, running MFM.
//
// The host writes a packet over the PCI bus to its card. The control program
// hands it to the send DMA engine, and it crosses the switch into the other
// card's receive DMA engine. The control program there has the host DMA engine
// copy it to the receive queue, and returns an acknowledgement.
type Myrinet struct {
	packetTimes
	packet  units.Bytes
	latency units.Duration
	nodes   []lanaiNode
	tree    fatTree
	// acknowledged has, for each node, a ring of the times at which its last
	// window of packets were acknowledged.
	acknowledged []units.Duration
	window       int
	traffic      Traffic
}

type lanaiNode struct {
	pci       resource.Timeline // the host's writes, and the host DMA engine
	processor resource.Timeline // the control program
	// port is the switch's output to this node. A packet holds it until the
	// receive DMA engine has taken the whole packet in.
	port     resource.Timeline
	sendFree units.Duration // of the send DMA engine and its cable
	oldest   int            // in the ring of acknowledgements
}

// NewMyrinet returns an idle network of hosts with the given clock.
func NewMyrinet(d MyrinetDesign, host units.Frequency, nodes int) *Myrinet {
	t := d.times(host)
	return &Myrinet{
		packetTimes: t, packet: d.Packet, window: d.MFM.Window,
		latency: t.hostSend + t.hostWrite + t.cardSend + t.dmaStart + d.Switch.Latency +
			t.dmaStart + t.wire + t.cardReceive + t.hostDMA,
		nodes: make([]lanaiNode, nodes), tree: newFatTree(d.Switch, nodes),
		acknowledged: make([]units.Duration, nodes*d.MFM.Window),
	}
}

// Latency returns the least time from the start of a send to the message's arrival.
func (n *Myrinet) Latency() units.Duration { return n.latency }

func (n *Myrinet) packets(size units.Bytes) int64 {
	if size <= n.packet {
		return 1
	}
	return int64((size + n.packet - 1) / n.packet)
}

// Send returns when the host is free again, and when the last packet is in the receive queue.
func (n *Myrinet) Send(from, to int, size units.Bytes, now units.Duration) (resume, arrival units.Duration) {
	packets := n.packets(size)
	resume = now
	for range packets {
		var delivered units.Duration
		resume, delivered = n.sendPacket(from, to, resume, now-SendLead*n.latency)
		arrival = max(arrival, delivered)
	}
	n.traffic.Messages++
	n.traffic.Packets += packets
	n.traffic.Delivery += float64(arrival - now + units.Duration(packets)*n.hostReceive)
	return resume, arrival
}

func (n *Myrinet) sendPacket(from, to int, at, past units.Duration) (resume, arrival units.Duration) {
	sender, receiver := &n.nodes[from], &n.nodes[to]
	if n.tree.stages != nil { // so many nodes that each of these would miss the host's caches in turn
		n.tree.prefetch(from, to)
		prefetch.Lines(resource.Last(&receiver.port), resource.Last(&receiver.processor), resource.Last(&receiver.pci), resource.Last(&sender.processor))
	}
	credit := &n.acknowledged[from*n.window+sender.oldest]
	if sender.oldest++; sender.oldest == n.window {
		sender.oldest = 0
	}
	if at += n.hostSend; *credit > at {
		at = *credit
		n.traffic.Stalls++
	}
	resume = sender.pci.Reserve(at, n.hostWrite, past) + n.hostWrite

	at = sender.processor.Reserve(resume, n.cardSend, past) + n.cardSend
	at = max(at, sender.sendFree) + n.dmaStart
	sender.sendFree = at + n.wire

	head, crossing := n.tree.cross(from, to, at, n.wire, past)
	at = receiver.port.Reserve(head, n.dmaStart+n.wire, past)
	n.traffic.Ports.Waited += float64(at - head)

	at = receiver.processor.Reserve(at+n.dmaStart+n.wire, n.cardReceive+n.cardAck, past) + n.cardReceive
	arrival = receiver.pci.Reserve(at, n.hostDMA, past) + n.hostDMA

	// An acknowledgement is so short that it queues only for the two control programs.
	at += n.cardAck + n.dmaStart + crossing + n.dmaStart + n.wireAck
	*credit = sender.processor.Reserve(at, n.cardAck, past) + n.cardAck
	return resume, arrival
}

// Prefetch hints to the computer that emulates that a host runs next. It changes no result.
func (n *Myrinet) Prefetch(host int) {
	prefetch.Of(&n.nodes[host]).Fetch()
	prefetch.Items(n.acknowledged[host*n.window:][:min(n.window, 32)]).Fetch()
}

// Receive returns the host time taken to fetch an arrived message.
func (n *Myrinet) Receive(_, _ int, size units.Bytes) units.Duration {
	return units.Duration(n.packets(size)) * n.hostReceive
}

// Poll returns the host time taken to look at the receive queue.
func (n *Myrinet) Poll() units.Duration { return n.poll }

// Traffic returns what the network has carried.
func (n *Myrinet) Traffic() Traffic {
	t := n.traffic
	t.Ports.Requests = t.Packets
	for i := range n.nodes {
		t.Cards.Busy = max(t.Cards.Busy, n.nodes[i].processor.Busy)
		t.Ports.Busy = max(t.Ports.Busy, n.nodes[i].port.Busy)
	}
	return t
}

// ResetTraffic forgets the counts, but not the packets under way.
func (n *Myrinet) ResetTraffic() {
	n.traffic = Traffic{}
	for i := range n.nodes {
		n.nodes[i].processor.Busy, n.nodes[i].port.Busy = 0, 0
	}
}
