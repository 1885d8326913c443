package platform

import "github.com/twemu/twemu/units"

// Addr is an emulated address. It never comes from a Go pointer, so that the
// same run touches the same lines on every host.
//
// Each processor allocates densely from a region of its own.
type Addr uint64

// RegionBits is the number of low address bits that lie within one region.
const RegionBits = 36

// Home returns the processor that allocated a.
func (a Addr) Home() int { return int(a >> RegionBits) }

// Offset returns the position of a in its region.
func (a Addr) Offset() uint64 { return uint64(a) & (1<<RegionBits - 1) }

// Mode is a kind of memory access.
type Mode uint8

// Every mode but Read needs the line exclusively.
const (
	Read Mode = iota
	Write
	Publish // a write that others wait for, which no store buffer can hide
	Atomic  // read-modify-write
	Acquire // an attempt to take a lock
	Release // giving a lock up
)

// Memory is an emulated machine's caches and what joins them.
//
// Processors run ahead of each other through private work, so calls come in
// time order for each processor but not across processors.
type Memory interface {
	// Access touches every line of [addr, addr+size) at time now, and returns
	// how much longer that takes than first-level hits would.
	Access(proc int, addr Addr, size units.Bytes, mode Mode, now units.Duration) (stall units.Duration)
}

// SendLead is how many latencies a sender may be ahead of other processors. What
// it sends arrives at the right time whatever its lead; only its place in the queues
// of cards and ports can be wrong. Allowing that spares most coroutine switches.
const SendLead = 8

// Network carries the messages of a machine without shared memory.
type Network interface {
	// Send returns when the sender is free again, and when the whole message
	// can be received. Sender and receiver differ. Calls are out of time order by
	// at most SendLead latencies.
	Send(from, to int, size units.Bytes, now units.Duration) (resume, arrival units.Duration)
	// Receive returns the processor time taken to fetch an arrived message.
	Receive(from, to int, size units.Bytes) units.Duration
	// Poll returns the processor time taken to find that nothing has arrived.
	Poll() units.Duration
}
