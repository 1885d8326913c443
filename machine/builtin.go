package machine

import (
	"strings"
	"sync"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/machine/cluster"
	"github.com/twemu/twemu/machine/ksr2"
	"github.com/twemu/twemu/machine/multicore"
	"github.com/twemu/twemu/machine/myrinet"
	"github.com/twemu/twemu/machine/sequent"
)

// registered returns the program's registry, which starts with the built-in kinds.
var registered = sync.OnceValue(withBuiltInKinds)

func withBuiltInKinds() *registry {
	r := &registry{files: map[string]string{}}
	for _, k := range []Kind{
		{Name: "ksr2", New: func() Model { return new(ksr2.Config) }},
		{Name: "sequent", New: func() Model { return new(sequent.Config) }},
		{Name: "myrinet", New: func() Model { return new(myrinet.Config) }},
		{Name: "multicore", New: func() Model { return new(multicore.Config) }},
		{Name: "cluster", New: func() Model { return new(cluster.Config) }},
	} {
		k.Files = builtInFiles(k.Name)
		if err := r.register(k); err != nil {
			panic(err) // the files are embedded, and every test reads them
		}
	}
	r.files["cluster"] = r.files["infiniband"] // another name, which Names does not list
	return r
}

func builtInFiles(kind string) (files []string) {
	for _, name := range configs.Names(configs.Machines) {
		text, _ := configs.Read(configs.Machines, name)
		for line := range strings.Lines(string(text)) {
			if strings.TrimSpace(line) == "kind: "+kind {
				files = append(files, string(text))
			}
		}
	}
	return files
}
