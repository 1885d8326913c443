package main

import (
	"strings"

	"github.com/twemu/twemu/machine"
)

// This adds to examples/machines a machine that has the name of a workload.
func init() {
	file := strings.ReplaceAll(meshFile, "mesh", "torus")
	if err := machine.Register(machine.Kind{Name: "torus", New: func() machine.Model { return new(mesh) }, Files: []string{file}}); err != nil {
		panic(err)
	}
}
