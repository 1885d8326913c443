package atomicfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/files/input"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func holds(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Fatalf("%s holds %q, %v; want %q", path, got, err, want)
	}
}

func TestOnlyACommitReplacesTheFile(t *testing.T) {
	for name, c := range map[string]struct {
		end  func(*testing.T, *File)
		want string
	}{
		"commit":  {func(t *testing.T, f *File) { must(t, f.Commit()) }, "new"},
		"discard": {func(*testing.T, *File) {}, "old"},
		"failed write": {func(t *testing.T, f *File) {
			must(t, f.out.Close())
			if _, err := f.Write([]byte("more")); err == nil || f.Commit() == nil {
				t.Error("the failure went unreported")
			}
		}, "old"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			must(t, Write("out", []byte("old")))
			f, err := Create("out")
			must(t, err)
			_, err = f.Write([]byte("new"))
			must(t, err)
			holds(t, "out", "old")
			c.end(t, f)
			f.Discard()
			if f.Commit() == nil {
				t.Error("a finished file was committed")
			}
			holds(t, "out", c.want)
			if files, _ := os.ReadDir("."); len(files) != 1 {
				t.Errorf("left %v", files)
			}
		})
	}
}

func TestUnwritablePlacesAreBadInput(t *testing.T) {
	dir := t.TempDir()
	readOnly := filepath.Join(dir, "kept")
	must(t, os.WriteFile(readOnly, nil, 0o400))
	places := map[string]string{"": "empty", dir: "is a directory", filepath.Join(dir, "no", "out"): "directory does not exist"}
	if os.Geteuid() != 0 {
		places[readOnly] = "cannot be written"
	}
	for path, want := range places {
		if _, err := Create(path); !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want bad input with %q", path, err, want)
		}
	}
}
