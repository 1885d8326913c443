package simulator

import (
	"maps"
	"strings"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

// MPI says that the simulator runs as processes, even where the processors share memory.
type MPI struct {
	Packing      bool     `key:"packing" doc:"a batch's events for one processor go in one message, if the machine's do"`
	LateDelivery bool     `key:"late_delivery" doc:"a look hands over only what had arrived at the previous one, unless a send lies between them"`
	SameNode     SameNode `key:"same_node" required:"true"`
}

// SameNode is what the simulator's calls of MPI take between two cores of one node. It stands in where a machine has no network.
type SameNode struct {
	Event     units.Duration `key:"event" min:"1ns" max:"10ms" doc:"processor time for one event, of sender and receiver together"`
	Reduction units.Duration `key:"reduction" min:"3ns" max:"10ms" doc:"one reduction between two processes"`
	Poll      units.Duration `key:"poll" max:"10ms" doc:"looking for messages when there are none"`

	ThreadBarrier *units.Duration `key:"thread_barrier" max:"10ms" doc:"what two threads took to meet at that time, by which compare tells whether the cores have moved"`
}

// Equip makes a machine's hardware run the simulator under a protocol. MeasuredHere says that the
// machine and the simulator were calibrated on one computer.
func (s *Simulator) Equip(h *emu.Hardware, protocol string, measuredHere bool) {
	costs := withKeys(s.Costs, strings.ToLower)
	maps.Copy(costs, withKeys(s.Protocols[protocol].Costs, strings.ToLower))
	for op, info := range platform.Ops {
		work, given := costs[info.Name]
		if !given {
			work = units.Work{Instructions: info.Instructions}
		}
		h.Costs.Ops[op] = h.Costs.Time(work)
	}
	h.Costs.PrefetchLead = h.Costs.Overlap // the hints are those of these engines
	h.Costs.KeyOffset = max(s.EventSize-8, 0)
	if s.MPI == nil {
		return
	}
	h.Calls = platform.Calls{Singly: !s.MPI.Packing, LateDelivery: s.MPI.LateDelivery}
	if h.Network == nil || measuredHere && s.MPI.SameNode.describes(h) {
		s.MPI.SameNode.connect(h)
	}
}

// describes reports whether the run stays within a node, whose messages take about as long as those that
// were measured. The machine's own figures are for twemu's calls, and may be for another transport.
func (n *SameNode) describes(h *emu.Hardware) bool {
	const sameTransport = 4
	if h.Processors < 2 || h.Processors > h.CoresPerNode {
		return false
	}
	oneWay := h.Latency + h.Network.Receive(0, 1, 0)
	return oneWay < sameTransport*n.Reduction && n.Reduction < sameTransport*oneWay
}

// connect joins all processors as one node. A reduction of two is one short message each way at
// the same time, and what an event takes beyond such a message goes to the steps that pass it.
func (n *SameNode) connect(h *emu.Hardware) {
	const free = units.Bandwidth(1e13) // the sizes are within the times
	overhead := min(n.Event, n.Reduction) / 3
	path := nic.Path{Latency: n.Reduction - 2*overhead, Send: overhead, Receive: overhead, Bandwidth: free}
	network := nic.NewLogGP(nic.LogGPDesign{Path: path, Poll: n.Poll}, path, h.Processors, h.Processors)
	h.Network, h.Latency, h.CoresPerNode, h.Packs = network, network.Latency(), h.Processors, true
	h.Costs.Ops[platform.OpPost] += n.Event/2 - overhead
	h.Costs.Ops[platform.OpAccept] += n.Event/2 - overhead
}
