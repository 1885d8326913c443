package machine_test

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
)

const module = "github.com/twemu/twemu/"

// hardwarePackages loads cache, nic, machine and all below it, as the compiler sees them.
func hardwarePackages(t *testing.T) (packages []*types.Package, imports map[string]string) {
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", `{{.ImportPath}};{{.Export}};{{join .Imports " "}}`,
		"../cache", "../nic", "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	compiled, imports := map[string]string{}, map[string]string{}
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	for line := range strings.Lines(string(listing)) {
		fields := strings.Split(line, ";")
		compiled[fields[0]], imports[fields[0]] = fields[1], fields[2]
		p, err := loader.Import(fields[0])
		if err != nil {
			t.Fatal(err)
		}
		packages = append(packages, p)
	}
	return packages, imports
}

// eachNamedType visits the types of this module that a user of t can come across.
func eachNamedType(t types.Type, visit func(*types.Named) (isNew bool)) {
	var inner []types.Type
	add := func(o types.Object) {
		if o.Exported() {
			inner = append(inner, o.Type())
		}
	}
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if p := t.Obj().Pkg(); p == nil || !strings.HasPrefix(p.Path(), module) || p.Name() == "units" || !visit(t) {
			return
		}
		inner = append(inner, t.Underlying())
		for method := range t.Methods() {
			add(method)
		}
	case *types.Struct:
		for field := range t.Fields() {
			add(field)
		}
	case *types.Interface:
		for method := range t.Methods() {
			add(method)
		}
	case *types.Signature:
		inner = append(inner, t.Params(), t.Results())
	case *types.Tuple:
		for v := range t.Variables() {
			inner = append(inner, v.Type())
		}
	case *types.Map:
		inner = append(inner, t.Key(), t.Elem())
	case interface{ Elem() types.Type }:
		inner = append(inner, t.Elem())
	}
	for _, t := range inner {
		eachNamedType(t, visit)
	}
}

func TestAnotherModuleCanNameEveryTypeThatItMeets(t *testing.T) {
	packages, imports := hardwarePackages(t)
	var exported []types.Object
	named := map[types.Type]bool{}
	for _, p := range packages {
		if kind := strings.TrimPrefix(p.Path(), module+"machine/"); kind != p.Path() && kind != "parts" && strings.Contains(imports[p.Path()], "/internal/") {
			t.Errorf("the built-in kind %s imports what a user's kind could not: %s", kind, imports[p.Path()])
		}
		for _, name := range p.Scope().Names() {
			if o := p.Scope().Lookup(name); o.Exported() {
				exported = append(exported, o)
				if _, isType := o.(*types.TypeName); isType {
					named[types.Unalias(o.Type())] = true
				}
			}
		}
	}
	seen := map[*types.Named]bool{}
	for _, o := range exported {
		eachNamedType(o.Type(), func(met *types.Named) bool {
			if seen[met] {
				return false
			}
			if seen[met] = true; !named[met] {
				t.Errorf("%s.%s leads to %v, which has no public name", o.Pkg().Name(), o.Name(), met)
			}
			return true
		})
	}
	if len(seen) < 40 {
		t.Errorf("only %d types were found", len(seen))
	}
}
