package mpi

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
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

// libraries returns the shared libraries to try, in order. The launcher's variables tell which of the
// two binary interfaces fits it: Open MPI's, or that which MPICH shares with its descendants.
func libraries() (paths []string) {
	if path := os.Getenv(LibraryVariable); path != "" {
		return []string{path}
	}
	names := []string{"libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12"}
	if os.Getenv("OMPI_COMM_WORLD_RANK") != "" || os.Getenv("PMIX_RANK") != "" && os.Getenv("PMI_RANK") == "" {
		names = []string{"libmpi.so.40"}
	}
	for _, name := range names {
		if strings.HasPrefix(name, "libmpi.") {
			names = append(names, "libmpi"+strings.TrimPrefix(name, "libmpi.so")+".dylib")
		}
	}
	if launcher, err := exec.LookPath("mpiexec"); err == nil {
		launcher, _ = filepath.EvalSymlinks(launcher)
		for _, name := range names {
			paths = append(paths, filepath.Join(filepath.Dir(launcher), "..", "lib", name))
		}
	}
	return append(paths, names...)
}
