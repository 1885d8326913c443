//go:build !mpi

package cli

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestThePlainBuildSaysHowToGetMPI(t *testing.T) {
	const script = `! exec twemu run --machine mpi --procs 2
stderr 'built without MPI.*go build -tags mpi'
! exec twemu calibrate --mpi -o cluster.yaml
stderr 'go build -tags mpi'
! exists cluster.yaml
`
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "plain.txt"), []byte(script), 0o600); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Dir: dir})
}
