package parts

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
)

// Hardware is an emulated machine at the start of one run. A kind fills in these fields:
//
//	Memory   Memory          required
//	Network  Network         nil if the processors share memory
//	Latency  units.Duration  the least time in which one processor can affect another
//	Gauges   []Gauges        the parts that report figures
//	Packs    bool            optional, for a network whose messages hold many events
//	Speeds   []float64       optional, how many times as fast as the file's clock each processor works
//	Costs    Costs           optional, for processors that execute out of order
//
// Processors run ahead of each other by up to Latency. Too small a value only slows the
// emulator, but too large a value makes processors notice messages and writes too late.
type Hardware = emu.Hardware

// Memory is the caches and whatever joins them, such as a cache.Hierarchy. Its method
//
//	Access(proc int, addr cache.Addr, size units.Bytes, mode cache.Mode, now units.Duration) units.Duration
//
// touches every line of [addr, addr+size), and returns how much longer that takes than
// first-level hits would. Calls are in time order for each processor, but not across them.
type Memory = platform.Memory

// Network carries the messages of a machine without shared memory, as a nic.LogGP does.
//
//	Send(from, to int, size units.Bytes, now units.Duration) (resume, arrival units.Duration)
//	Receive(from, to int, size units.Bytes) units.Duration
//	Poll() units.Duration
//
// Send returns when the sender is free again and when the whole message can be received.
// Its calls are out of time order by at most nic.SendLead latencies. Receive is the
// processor time to fetch a message that has arrived, and Poll that to look for one.
type Network = platform.Network

// Costs says what a processor takes for its work. A kind may set five fields, and
// leaves the rest to [Settings]:
//
//	Overlap       units.Duration  how much of a miss on private data is filled with later work
//	Prefetches    bool            whether lines are fetched before they are asked for
//	PrefetchLead  units.Duration  how much of a miss is over when a prefetched line is needed
//	Hold          units.Duration  how long a core may go on with atomic operations on a line that others wait for
//	Interruptions Interruptions   what the operating system takes from each processor
type Costs = platform.Costs

// Interruptions has the fields Every, the mean time between two, and Length.
type Interruptions = platform.Interruptions

// Calls is how another simulator uses the network. A kind leaves it as it is.
type Calls = platform.Calls
