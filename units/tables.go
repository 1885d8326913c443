package units

import (
	"slices"
	"strings"
)

var (
	durations = quantity{example: "30us", zero: "0s", units: []unit{
		{"ps", 1, always}, {"ns", 1e3, always}, {"us", 1e6, always}, {"µs", 1e6, never},
		{"ms", 1e9, always}, {"s", 1e12, always}, {"min", 60e12, never}, {"h", 3600e12, never},
	}}
	sizes = quantity{example: "256KiB", zero: "0B", ambiguity: whichKilobyte, units: []unit{
		{"B", 1, ifWhole}, {"bytes", 1, never},
		{"kB", 1e3, ifWhole}, {"MB", 1e6, ifWhole}, {"GB", 1e9, ifWhole},
		{"KiB", 1 << 10, ifWhole}, {"MiB", 1 << 20, ifWhole}, {"GiB", 1 << 30, ifWhole},
	}}
	cycles = quantity{example: "18cycles", zero: "0cycles", units: []unit{
		{"cycles", 1, always}, {"cycle", 1, never},
	}}
	frequencies = quantity{example: "40MHz", zero: "0Hz", units: []unit{
		{"Hz", 1, always}, {"kHz", 1e3, always}, {"MHz", 1e6, always}, {"GHz", 1e9, always},
	}}
	bandwidths = quantity{example: "160MB/s", zero: "0B/s", ambiguity: bitsOrBytes, units: []unit{
		{"B/s", 1, always}, {"kB/s", 1e3, always}, {"MB/s", 1e6, always}, {"GB/s", 1e9, always}, {"TB/s", 1e12, always},
		{"KiB/s", 1 << 10, ifWhole}, {"MiB/s", 1 << 20, ifWhole}, {"GiB/s", 1 << 30, ifWhole},
		{"bit/s", 1. / 8, never}, {"kbit/s", 1e3 / 8, never}, {"Mbit/s", 1e6 / 8, never}, {"Gbit/s", 1e9 / 8, never},
	}}
	instructions = quantity{example: "1200instr", zero: "0instr", units: []unit{
		{"instr", 1, ifWhole}, {"instructions", 1, never},
	}}
	// workTerms is what may stand on either side of the plus in a Work.
	workTerms = quantity{example: "30us or 1200instr", units: slices.Concat(durations.units, instructions.units)}
)

func whichKilobyte(name string) string {
	if prefix, _, _ := strings.Cut(name, "/"); strings.EqualFold(prefix, "kB") && prefix != "kB" {
		return "kB for 1000 bytes or KiB for 1024"
	}
	return ""
}

func bitsOrBytes(name string) string {
	if prefix, _, found := strings.Cut(name, "b/"); found && len(prefix) <= 1 {
		return "B for bytes or bit for bits, as in 160MB/s or 1.28Gbit/s"
	}
	return whichKilobyte(name)
}
