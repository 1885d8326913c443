package main

import (
	"os"
	"syscall"

	"github.com/twemu/twemu"
)

// memory is the peak resident set, in MiB.
func memory(_ *twemu.Result, process *os.ProcessState) float64 {
	return float64(process.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}
