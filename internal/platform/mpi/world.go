package mpi

import (
	"errors"
	"os"
	"strconv"
)

// ErrNotBuilt is the error of a program that was built without the tag.
var ErrNotBuilt = errors.New("this program was built without MPI; install Open MPI or MPICH and a C compiler, and build it again with: go build -tags mpi")

// LibraryVariable names the environment variable that gives the path of MPI's shared library.
const LibraryVariable = "TWEMU_MPI_LIBRARY"

// World is the processes that a launcher has started. Only Abort may be called from another goroutine than Join was.
type World interface {
	Transport
	// Library returns the first line of its version.
	Library() string
	// Unfinished returns how many sends still wait, as long ones do for their receivers.
	Unfinished() int
	// Leave ends MPI, together with all the others.
	Leave()
	// Abort ends all processes, and does not return.
	Abort(status int)
}

// Launched returns this process's rank, and the number of processes, if mpiexec or srun has started it.
func Launched() (rank, size int, launched bool) {
	for _, names := range [][2]string{{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, {"PMI_RANK", "PMI_SIZE"}, {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}} {
		rank, rankErr := strconv.Atoi(os.Getenv(names[0]))
		size, sizeErr := strconv.Atoi(os.Getenv(names[1]))
		// A shell from srun --pty is a step of one task too, and what it starts is free to start mpiexec.
		if rankErr == nil && sizeErr == nil && (size > 1 || names[0] != "SLURM_PROCID") {
			return rank, size, true
		}
	}
	return 0, 0, false
}
