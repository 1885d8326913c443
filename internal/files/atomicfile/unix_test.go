//go:build unix

package atomicfile

import (
	"fmt"
	"io"
	"os"
	"testing"
)

func TestLinksAndModesAreKept(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("dir", 0o700))
	must(t, os.Symlink("../real", "dir/link"))
	must(t, Write("dir/link", []byte("through a dangling link")))
	must(t, os.Chmod("real", 0o662))
	must(t, Write("dir/link", []byte("new")))
	holds(t, "real", "new")
	_, err := os.Readlink("dir/link")
	must(t, err)
	info, err := os.Stat("real")
	must(t, err)
	if info.Mode() != 0o662 {
		t.Errorf("the mode became %v", info.Mode())
	}
}

func TestPipesAreWrittenDirectly(t *testing.T) {
	r, w, err := os.Pipe()
	must(t, err)
	must(t, Write(fmt.Sprint("/dev/fd/", w.Fd()), []byte("piped")))
	must(t, w.Close())
	if got, err := io.ReadAll(r); err != nil || string(got) != "piped" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRedirectedOutputStaysInOrder(t *testing.T) {
	t.Chdir(t.TempDir())
	log, err := os.Create("log")
	must(t, err)
	defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
	os.Stdout = log
	fmt.Print("before ")
	must(t, Write("log", []byte("file")))
	fmt.Print(" after")
	holds(t, "log", "before file after")
}
