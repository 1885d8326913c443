// Package parts holds what a kind of machine is made of, besides the packages cache and nic:
// the keys that every machine file has ([Settings]), what a kind builds for a run
// ([Hardware]), resources at which requests queue ([Slots], [Timeline]), the statistics
// that it reports ([Figure]), and its shape for the probe ([Layout]).
//
// The built-in kinds use nothing but these three packages and units. Package machine
// registers a kind, and examples/machines has two small ones.
package parts
