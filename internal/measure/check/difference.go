package check

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/internal/engine/copyable"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
)

// difference is the first thing in which two calls of a handler disagree.
type difference struct{ what, first, again string }

func differ(what string, first, again any) *difference {
	return &difference{what, fmt.Sprint(first), fmt.Sprint(again)}
}

func (d *difference) String() string {
	return fmt.Sprintf("%s was %s, and then %s", d.what, d.first, d.again)
}

func compareSteps[S, M any](w *kernel.World[S, M], a, b *step[S, M]) *difference {
	if d := cmp.Or(
		compareValues(w.States, "state", &a.after.State, &b.after.State),
		compareChanges(a.changes, b.changes),
		compareContained(a.contained, b.contained),
		compareSends(w.Messages, a.sends, b.sends),
	); d != nil {
		return d
	}
	switch {
	case len(a.outputs) != len(b.outputs):
		return differ("the number of outputs", len(a.outputs), len(b.outputs))
	case a.stops != b.stops:
		return differ("the call of Stop", a.stops, b.stops)
	case a.work != b.work:
		return differ("the work spent", a.work, b.work)
	case a.random != b.random:
		return differ("the LP's random stream", fmt.Sprintf("at %x", a.random), fmt.Sprintf("at %x", b.random))
	}
	for i := range a.outputs {
		if d := compareValues(w.Messages, "message", &a.outputs[i], &b.outputs[i]); d != nil {
			d.what += fmt.Sprint(" of output ", i+1)
			return d
		}
	}
	return nil
}

func compareChanges(a, b []change) *difference {
	for i := range max(len(a), len(b)) {
		switch {
		case i == len(b) || i < len(a) && a[i].index < b[i].index:
			return differ(fmt.Sprint("table word ", a[i].index), a[i].after, a[i].before)
		case i == len(a) || b[i].index < a[i].index:
			return differ(fmt.Sprint("table word ", b[i].index), b[i].before, b[i].after)
		case a[i] != b[i]:
			return differ(fmt.Sprint("table word ", a[i].index), a[i].after, b[i].after)
		}
	}
	return nil
}

func compareContained(a, b []containers.Change) *difference {
	for i := 1; i <= min(len(a), len(b)); i++ {
		first, again := a[len(a)-i], b[len(b)-i]
		if first.What != again.What || first.Value.IsValid() && first.Value.Type() != again.Value.Type() {
			return differ(fmt.Sprint("change ", i, " of a container"), first.What, again.What)
		}
		if first.Value.IsValid() {
			if d := locate(first.What, first.Value, again.Value); d != nil {
				return d
			}
		}
	}
	if len(a) != len(b) {
		return differ("the number of changes to containers", len(a), len(b))
	}
	return nil
}

func compareSends[M any](layout copyable.Layout[M], a, b []event.Send[M]) *difference {
	if len(a) != len(b) {
		return differ("the number of sends", len(a), len(b))
	}
	for i := range a {
		d := compareValues(layout, "message", &a[i].Message, &b[i].Message)
		switch first, again := &a[i], &b[i]; {
		case first.To != again.To:
			d = differ("the target", first.To, again.To)
		case first.Key.Time != again.Key.Time:
			d = differ("the time", first.Key.Time, again.Key.Time)
		case first.Key.Depth != again.Key.Depth:
			d = differ("the priority", int8(first.Key.Depth-128), int8(again.Key.Depth-128))
		case first.Irrevocable != again.Irrevocable:
			d = differ("the irrevocability", first.Irrevocable, again.Irrevocable)
		}
		if d != nil {
			d.what += fmt.Sprint(" of send ", i+1)
			return d
		}
	}
	return nil
}

func compareValues[T any](layout copyable.Layout[T], name string, a, b *T) *difference {
	if layout.Equal(a, b) {
		return nil
	}
	return cmp.Or(locate(name, reflect.ValueOf(*a), reflect.ValueOf(*b)), differ(name, *a, *b))
}

// locate finds the field or element in which two plain values differ.
func locate(path string, a, b reflect.Value) (d *difference) {
	switch a.Kind() {
	case reflect.Struct:
		for i := 0; i < a.NumField() && d == nil; i++ {
			d = locate(path+"."+a.Type().Field(i).Name, a.Field(i), b.Field(i))
		}
	case reflect.Array:
		for i := 0; i < a.Len() && d == nil; i++ {
			d = locate(fmt.Sprintf("%s[%d]", path, i), a.Index(i), b.Index(i))
		}
	case reflect.Pointer, reflect.Interface: // a container, whose changes are compared apart
	default:
		if first, again := fmt.Sprint(a), fmt.Sprint(b); first != again {
			d = &difference{path, first, again}
		}
	}
	return d
}

// compareStarts holds a world on one processor against the same, started again on several.
func compareStarts[S, M any](w, again *kernel.World[S, M]) error {
	one := w.Parts[0]
	taken := make([][]event.Send[M], 2*len(w.Homes)) // the first events of each LP, in each world
	for i, part := range slices.Concat(w.Parts, again.Parts) {
		for _, send := range part.First {
			at := 2*int(send.To) + min(i, 1)
			taken[at] = append(taken[at], send)
		}
	}
	for lp, home := range again.Homes {
		other := again.Parts[home.Proc]
		d := compareValues(w.States, "state", &one.LPs[lp].State, &other.LPs[home.Index].State)
		if first, again := w.States.Hash(0, &one.LPs[lp].State), again.States.Hash(0, &other.LPs[home.Index].State); d == nil && first != again {
			d = differ("the digest of its containers, or of its kind's state,", fmt.Sprintf("%x", first), fmt.Sprintf("%x", again))
		}
		for i, word := range other.Table(int(home.Index)) {
			if first := one.Table(lp)[i]; d == nil && first != word {
				d = differ(fmt.Sprint("table word ", i), first, word)
			}
		}
		if sent := compareSends(w.Messages, taken[2*lp], taken[2*lp+1]); d == nil && sent != nil {
			d, sent.what = sent, "of the first events sent to it, "+sent.what
		}
		if d != nil {
			return fmt.Errorf("LP %d, at the start: Start is not deterministic: in two runs, %v.\n%s", lp, d, eitherCause)
		}
	}
	return nil
}
