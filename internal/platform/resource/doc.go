// Package resource models hardware that serves one request at a time, so that
// queues form: buses, ring slots, memory channels, DMA engines, switch ports.
//
// Emulated processors run ahead of each other, so requests do not come in time
// order. A late request takes the first gap at or after its own time, and never
// moves a reservation already made.
package resource
