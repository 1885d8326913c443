package nic

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/resource"
)

// SendLead is how many least latencies a send may be out of time order. A network may
// therefore forget every reservation that ended longer ago than that.
const SendLead = platform.SendLead

// Usage is what a resource, or a set of like resources, has served: the number of
// Requests, how long the busiest was Busy, and the picoseconds that all requests Waited.
type Usage = resource.Usage

// Traffic is what a network has carried since it was last reset.
type Traffic struct {
	Messages, Packets int64
	// Delivery is the sum over messages, in picoseconds, of the time from the start
	// of sending to the end of receiving, for a receiver that is waiting.
	Delivery float64
	// Stalls counts the times that a sender had to wait for the network.
	Stalls int64
	// Cards and Ports are the use of the cards and of the switches: on a Myrinet the ports that lead to the cards, and otherwise the cables.
	Cards, Ports Usage
}
