//go:build mpi

package mpi

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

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
