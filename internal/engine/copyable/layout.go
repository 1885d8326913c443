// Package copyable handles values that are saved by copying them: it checks that a
// type is one, and compares and hashes such values without seeing their padding.
package copyable

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/units"
)

// Layout lists where the data of a T lies.
type Layout[T any] struct{ *Shape }

// Shape is the layout of a type that is known only at run time.
type Shape struct {
	spans []span
	// What it has, not counting within containers.
	Grows, HasKinds, HasBytes, HasText bool
	*survey
}

type span struct {
	offset, size uintptr
	kind         kind
	pointer      reflect.Type // of a container
}

type kind uint8

const (
	plain kind = iota
	text
	bytes
	growing
)

// container is a pointer to one of package containers.
type container interface {
	Item() reflect.Type
	Each(visit func(item unsafe.Pointer))
	Add(fill func(item unsafe.Pointer))
	containers.Copier
}

// survey is what the shapes of one model share.
type survey struct {
	items map[reflect.Type]*Shape // of containers, and of kinds' states
	// carriers are the structs of the message. A state may hold bytes only as part of those.
	carriers map[reflect.Type]bool
	message  bool // it is being surveyed
}

// Layouts returns those of a model's state and message, or says what is wrong with one.
func Layouts[S, M any]() (Layout[S], Layout[M], error) {
	state, message, err := shapes(reflect.TypeFor[S](), reflect.TypeFor[M]())
	return Layout[S]{state}, Layout[M]{message}, err
}

func shapes(stateType, messageType reflect.Type) (state, message *Shape, err error) {
	all := &survey{items: map[reflect.Type]*Shape{}, carriers: map[reflect.Type]bool{}, message: true}
	state, message = &Shape{survey: all}, &Shape{survey: all}
	messageErr := message.add(messageType, 0, "message", true)
	all.message = false
	if err := state.add(stateType, 0, "state", false); err != nil {
		return nil, nil, cannotRollBack(err)
	}
	if messageErr != nil {
		return nil, nil, fmt.Errorf("the model's messages cannot be sent: %w; use an array, a string, a slice of bytes, or an index into data that never changes", messageErr)
	}
	return state, message, nil
}

func cannotRollBack(err error) error {
	return fmt.Errorf("the model cannot be rolled back: %w; use an array, or a sim.List, Queue or Map, and keep data that never changes outside the state", err)
}

func (s *Shape) add(t reflect.Type, offset uintptr, path string, mayHaveBytes bool) error {
	switch k := t.Kind(); {
	case k == reflect.Struct:
		return s.addFields(t, offset, path, mayHaveBytes)
	case k == reflect.Array:
		path += "[]"
		for i := range uintptr(t.Len()) {
			if err := s.add(t.Elem(), offset+i*t.Elem().Size(), path, mayHaveBytes); err != nil {
				return err
			}
		}
	case k == reflect.String:
		s.spans, s.HasText = append(s.spans, span{offset: offset, kind: text}), true
	case k == reflect.Slice && t.Elem().Kind() == reflect.Uint8 && mayHaveBytes:
		s.spans, s.HasBytes = append(s.spans, span{offset: offset, kind: bytes}), true
	case k >= reflect.Bool && k <= reflect.Complex128:
		if last := len(s.spans) - 1; last >= 0 && s.spans[last].kind == plain && s.spans[last].offset+s.spans[last].size == offset {
			s.spans[last].size += t.Size()
		} else {
			s.spans = append(s.spans, span{offset: offset, size: t.Size()})
		}
	default:
		return fmt.Errorf("%s is a %s (%s), which copying does not save", path, k, t)
	}
	return nil
}

func (s *Shape) addFields(t reflect.Type, offset uintptr, path string, mayHaveBytes bool) error {
	if s.message {
		s.carriers[t] = true
	}
	ours := t.PkgPath() == "github.com/twemu/twemu/sim" // whose fields mean nothing to a user
	for f := range t.Fields() {
		var err error
		switch inner := path + "." + f.Name; {
		case f.Name == "_" || f.Tag.Get("digest") == "-" && t.PkgPath() == "github.com/twemu/twemu/internal/engine/event":
		case ours && f.Type.Implements(reflect.TypeFor[container]()):
			err = s.addContainer(f.Type, offset+f.Offset, path)
		case ours:
			err = s.add(f.Type, offset+f.Offset, path, mayHaveBytes)
		default:
			err = s.add(f.Type, offset+f.Offset, inner, mayHaveBytes || s.carriers[t])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Shape) addContainer(t reflect.Type, offset uintptr, path string) error {
	if s.message {
		return fmt.Errorf("%s is a container, which belongs to one LP", path)
	}
	s.spans, s.Grows = append(s.spans, span{offset: offset, kind: growing, pointer: t}), true
	if t == reflect.TypeFor[containers.Boxed]() {
		s.HasKinds = true
		return nil
	}
	return s.addItem(reflect.Zero(t).Interface().(container).Item(), path+"[]", true)
}

func (s *survey) addItem(t reflect.Type, path string, mayHaveBytes bool) error {
	if s.items[t] != nil {
		return nil
	}
	s.items[t] = &Shape{survey: s} // first, since an item may hold its own like
	return s.items[t].add(t, 0, path, mayHaveBytes)
}

// CheckKind checks the state of an LP in a model that HasKinds, and returns its size. That must come before any other use.
func (l Layout[T]) CheckKind(state *T) (size units.Bytes, err error) {
	return l.checkKind(unsafe.Pointer(state))
}

func (s *Shape) checkKind(state unsafe.Pointer) (size units.Bytes, err error) {
	for _, span := range s.spans {
		if span.kind != growing || span.pointer.Kind() != reflect.Interface {
			continue
		}
		if box := *(*containers.Boxed)(unsafe.Add(state, span.offset)); box != nil {
			if size += units.Bytes(box.Item().Size()); s.items[box.Item()] != nil {
				continue
			}
			if err := s.addItem(box.Item(), box.Item().Name(), false); err != nil {
				return 0, cannotRollBack(err)
			}
		}
	}
	return size, nil
}
