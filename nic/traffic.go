package nic

import "github.com/twemu/twemu/internal/platform/resource"

// Traffic is what a network has carried since it was last reset.
type Traffic struct {
	Messages, Packets int64
	// Delivery is the sum over messages, in picoseconds, of the time from the start
	// of sending to the end of receiving, for a receiver that is waiting.
	Delivery float64
	// Stalls counts the times that a sender had to wait for the network.
	Stalls int64
	// Cards and Ports are the use of the cards and of the switch ports that lead to them.
	Cards, Ports resource.Usage
}
