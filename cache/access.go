package cache

import "github.com/twemu/twemu/internal/platform"

// Addr is an emulated address. Each processor allocates densely from a region of its
// own: Addr(proc)<<RegionBits is the start of it. The method Home returns that
// processor, and Offset the position in its region.
type Addr = platform.Addr

// RegionBits is the number of low address bits that lie within one region.
const RegionBits = platform.RegionBits

// Mode is a kind of memory access.
type Mode = platform.Mode

// Every mode but Read needs the line exclusively.
const (
	Read    = platform.Read
	Write   = platform.Write
	Publish = platform.Publish // a write that others wait for, which no store buffer can hide
	Atomic  = platform.Atomic  // read-modify-write
	Acquire = platform.Acquire // an attempt to take a lock
	Release = platform.Release // giving a lock up
)
