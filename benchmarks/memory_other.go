//go:build !linux

package main

import (
	"math"
	"os"

	"github.com/twemu/twemu"
)

// memory is measured on Linux only.
func memory(*twemu.Result, *os.ProcessState) float64 { return math.NaN() }
