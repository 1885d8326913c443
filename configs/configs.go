// Package configs holds the built-in machines, simulators, experiments and studies, as YAML
// files that are embedded in the binary.
package configs

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed */*.yaml
var files embed.FS

// Kind is a folder of built-in files.
type Kind string

// The kinds of built-in file.
const (
	Machines    Kind = "machines"
	Simulators  Kind = "simulators"
	Experiments Kind = "experiments"
	Studies     Kind = "studies"
	// Former has the built-in machines that have been corrected, as they were first released.
	Former Kind = "former"
)

// aliases are further names that Read knows, but Names does not list.
var aliases = map[string]string{"machines/cluster": "machines/infiniband", "former/cluster": "former/infiniband"}

// Names returns the names of a kind's files, in alphabetical order.
func Names(kind Kind) []string {
	entries, _ := fs.ReadDir(files, string(kind)) // A kind without a folder has no files.
	var names []string
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), ".yaml"))
	}
	return names
}

// Read returns the text of a built-in file, comments included. The name may be in any letter case.
func Read(kind Kind, name string) (text []byte, found bool) {
	path := string(kind) + "/" + strings.ToLower(name)
	if target, ok := aliases[path]; ok {
		path = target
	}
	text, err := files.ReadFile(path + ".yaml")
	return text, err == nil
}
