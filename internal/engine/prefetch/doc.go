// Package prefetch asks the processor for memory that will be needed soon, so that
// a miss overlaps with other work. Go has no such hint of its own.
package prefetch
