package timeline

import (
	"cmp"
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/units"
)

// markRef is the index of a mark in a processor's track.
type markRef struct{ proc, index int }

// arrow joins two slices. A message runs from the event that sent it to its first
// handling, and an anti-message to the rollback that undid its event.
type arrow struct {
	from, to markRef
	cancels  bool
}

// send is a message or anti-message, with the slice that its arrow would leave.
type send struct {
	from    markRef
	at      units.Duration
	cancels bool
}

type address struct {
	proc int
	key  event.Key
}

// sends lists, in order of time, all that was sent about each event. It can be
// sent, cancelled and sent again.
func (r *Recorder) sends() map[address][]send {
	all := map[address][]send{}
	for proc := range r.tracks {
		sender := -1 // its slice began before the window
		for i, m := range r.tracks[proc].marks {
			switch to := (address{m.to, m.key}); {
			case m.kind == handled:
				sender = i
			case m.kind == message && sender >= 0:
				all[to] = append(all[to], send{markRef{proc, sender}, m.at, false})
			case m.kind == antiMessage:
				all[to] = append(all[to], send{markRef{proc, i}, m.at, true})
			}
		}
	}
	for _, list := range all {
		slices.SortStableFunc(list, func(a, b send) int { return cmp.Compare(a.at, b.at) })
	}
	return all
}

func (r *Recorder) arrows() (arrows []arrow) {
	waiting := r.sends()
	for proc := range r.tracks {
		marks := r.tracks[proc].marks
		for i, m := range marks {
			here := address{proc, m.key}
			list := waiting[here]
			if m.kind != handled || len(list) == 0 {
				continue
			}
			// Of the copies sent by now, all but the last were cancelled unhandled.
			last := -1
			for j, s := range list {
				if !s.cancels && s.at <= m.at {
					last = j
				}
			}
			if last >= 0 {
				arrows, list = append(arrows, arrow{list[last].from, markRef{proc, i}, false}), list[last+1:]
			}
			if by := m.undoneBy; by > 0 && by < len(marks) && len(list) > 0 && list[0].cancels && list[0].at <= marks[by].at {
				arrows, list = append(arrows, arrow{list[0].from, markRef{proc, by}, true}), list[1:]
			}
			waiting[here] = list
		}
	}
	return arrows
}
