// Package platform is what an engine is written against: processors that
// compute, touch memory, lock, exchange mail, meet at barriers and wait.
//
// Natively a processor is a thread, and every hook is an inlined nil check.
// Emulated, it has a [Meter], and every hook advances that meter's clock.
package platform
