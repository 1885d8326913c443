package machine

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/machine/parts"
)

// Register adds a kind and its machines to those that this program knows. Call it before
// cli.Main or twemu.Run. If it returns an error, nothing has been added.
func Register(k Kind) error { return registered().register(k) }

// registry is the kinds of machine, and the machines that have a name.
type registry struct {
	mutex sync.RWMutex
	kinds []Kind            // in order of registration
	names []string          // of machines, in alphabetical order
	files map[string]string // by name
}

// A name must not look like a path, and must need no quotes in YAML or in a shell.
var validName = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)

const nameRule = "must begin with a lower-case letter, and have only those, digits, - and _"

// thisComputer has the names that --machine takes without a file behind them.
var thisComputer = []string{"host", "native"}

func (r *registry) register(k Kind) error {
	// The kind's own code runs outside the lock, since it may open a machine itself.
	files, err := k.check()
	if err == nil {
		err = r.add(k, files)
	}
	if err != nil {
		return fmt.Errorf("cannot register the machine kind %q: %w", k.Name, err)
	}
	return nil
}

func (r *registry) add(k Kind, files map[string]string) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if slices.ContainsFunc(r.kinds, func(other Kind) bool { return other.Name == k.Name }) {
		return errors.New("there is a kind of that name already; register each kind once, under a name of its own")
	}
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		if _, taken := r.files[name]; taken || slices.Contains(thisComputer, name) {
			return fmt.Errorf("there is a machine called %s already; change the name in its file", name)
		}
	}
	r.kinds, r.names = append(r.kinds, k), append(r.names, names...)
	slices.Sort(r.names)
	maps.Copy(r.files, files)
	return nil
}

// check returns the kind's files by the names of their machines.
func (k *Kind) check() (map[string]string, error) {
	switch {
	case !validName.MatchString(k.Name):
		return nil, errors.New("its Name " + nameRule)
	case k.New == nil:
		return nil, errors.New("its New is nil; give a function that returns a new model")
	case len(k.Files) == 0:
		return nil, errors.New("it has no Files; give at least one machine file, for users to start from")
	}
	if err := k.checkModel(); err != nil {
		return nil, err
	}
	files := map[string]string{}
	for i, text := range k.Files {
		s, err := conf.Parse(fmt.Sprintf("Files[%d]", i), []byte(text))
		if err != nil {
			return nil, err
		}
		name, err := k.checkFile(s)
		if err != nil {
			return nil, err
		}
		if _, twice := files[name]; twice {
			return nil, s.Errorf("name", "an earlier file is called %s too", name)
		}
		files[name] = text
	}
	return files, nil
}

func (k *Kind) checkModel() (err error) {
	defer reportPanic(k.Name, &err)
	m := k.New()
	pointer := reflect.ValueOf(m)
	if pointer.Kind() != reflect.Pointer || pointer.Elem().Kind() != reflect.Struct {
		return fmt.Errorf("its New must return a pointer to a struct, not %#v", m)
	}
	if m == k.New() {
		return errors.New("its New returns the same model twice; each file needs a new one")
	}
	uses := map[string]int{}
	for _, setting := range conf.Describe(m) {
		key := strings.ToLower(setting.Key)
		if uses[key]++; uses[key] > 1 {
			return fmt.Errorf("%T has the key %s twice; is it one of those in parts.Settings?", m, key)
		}
	}
	for _, common := range conf.Describe(parts.Settings{}) {
		if uses[common.Key] == 0 {
			return fmt.Errorf("%T must embed parts.Settings, not as a pointer and without a key tag", m)
		}
	}
	return nil
}

// checkFile returns the name of the machine that a file describes.
func (k *Kind) checkFile(s *Section) (string, error) {
	if err := s.CheckFormat(Format); err != nil {
		return "", err
	}
	if kind, _ := s.Scalar("kind"); !k.isCalled(kind) {
		return "", s.Errorf("kind", "must be %s", k.Name)
	}
	m, err := k.decode(s)
	if err != nil {
		return "", err
	}
	if !validName.MatchString(m.Name) {
		return "", s.Errorf("name", "%s", nameRule)
	}
	return m.Name, nil
}

func (k *Kind) isCalled(name string) bool { return strings.EqualFold(strings.TrimSpace(name), k.Name) }

func (r *registry) kind(name string) (Kind, bool) {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	for _, k := range r.kinds {
		if k.isCalled(name) {
			return k, true
		}
	}
	return Kind{}, false
}

func (r *registry) kindNames() (names []string) {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	for _, k := range r.kinds {
		names = append(names, k.Name)
	}
	return names
}

func (r *registry) machineNames() []string {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return slices.Clone(r.names)
}

func (r *registry) file(name string) ([]byte, bool) {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	text, found := r.files[strings.ToLower(name)]
	return []byte(text), found
}
