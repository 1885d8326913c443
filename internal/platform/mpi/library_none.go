//go:build !mpi

package mpi

// Built reports whether this program can use MPI.
const Built = false

// Join fails in this build.
func Join() (World, error) { return nil, ErrNotBuilt }
