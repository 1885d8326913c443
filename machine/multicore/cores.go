package multicore

import "fmt"

// CoreKind is some cores of one speed.
type CoreKind struct {
	Name  string  `key:"name" doc:"what they are called"`
	Cores int     `key:"cores" min:"1" max:"4096" doc:"how many of them a socket has"`
	Speed float64 `key:"speed" min:"0.01" max:"100" doc:"their instructions a second, over those that clock and cycles_per_instruction give"`
}

// CoreKinds is the cores of a socket, in the order in which a run takes them. All have the same caches.
type CoreKinds []CoreKind

// Check refuses kinds that do not make up a socket. It accepts nil.
func (k *CoreKinds) Check(socket int, fail func(key, problem string)) {
	if k == nil {
		return
	}
	cores := 0
	for _, kind := range *k {
		cores += kind.Cores
	}
	if cores != socket {
		fail("core_kinds", fmt.Sprintf("has %d cores in all, and a socket has %d; make them equal", cores, socket))
	}
}

// Speeds returns that of each of so many processors, or nil if k is.
func (k *CoreKinds) Speeds(procs int) (speeds []float64) {
	for k != nil && len(speeds) < procs {
		for _, kind := range *k {
			for range min(kind.Cores, procs-len(speeds)) {
				speeds = append(speeds, kind.Speed)
			}
		}
	}
	return speeds
}
