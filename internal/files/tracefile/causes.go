package tracefile

import "slices"

// moment is a time at an LP, as its file numbers it.
type moment[Time float32 | float64] struct {
	lp   uint32
	time Time
}

// passage is an event of a trace that has no ids.
type passage[Time float32 | float64] struct {
	sent, received moment[Time]
	offset         int // in the file
}

// matchCauses gives each event a parent that was received where and when it was
// sent. It returns the events that have none and need one, which are left as first events.
//
// Several events may qualify. They share the effects evenly, which is exact in
// number if each event sends one.
func matchCauses[Time float32 | float64](records []passage[Time], events []traced, progress Progress) (orphans []index) {
	numbering, lookingUp := progress.part(0, 0.55), progress.part(0.55, 0.9)
	moments := make(map[moment[Time]]int32, len(records))
	receivedAt := make([]int32, len(records))
	for e, r := range records {
		m, known := moments[r.received]
		if !known {
			m = int32(len(moments))
			moments[r.received] = m
		}
		receivedAt[e] = m
		numbering.count(e, len(records))
	}
	sentAt := make([]int32, len(records))
	for e, r := range records {
		m, known := moments[r.sent]
		switch {
		case r.sent.time == 0 && (!known || r.received.time == 0):
			m = none // sent while the model was set up
		case !known:
			m, orphans = none, append(orphans, index(e))
		}
		sentAt[e] = m
		lookingUp.count(e, len(records))
	}
	instant := func(e index) bool { return records[e].sent.time == records[e].received.time }
	m := matcher{hasNoDelay: instant, events: events, moments: len(moments), sentAt: sentAt, receivedAt: receivedAt, hasChild: make([]bool, len(records))}
	m.matchInstant()
	m.matchDelayed()
	for e := range events {
		if sentAt[e] != none && events[e].parent == none {
			orphans = append(orphans, index(e))
		}
	}
	return orphans
}

type matcher struct {
	hasNoDelay         func(index) bool
	events             []traced
	moments            int
	sentAt, receivedAt []int32 // by event, the number of a moment
	hasChild           []bool
}

func (m *matcher) isInstant(e index) bool {
	return m.sentAt[e] != none && m.hasNoDelay(e)
}

// effects groups the events that have a delay, or those that have none, by when they were sent.
func (m *matcher) effects(instant bool) groups {
	return groupBy(len(m.events), m.moments, func(e index) int32 {
		if m.isInstant(e) != instant {
			return none
		}
		return m.sentAt[e]
	})
}

// matchInstant places the events without a delay. Those could be taken for each
// other's causes, so each goes to an event whose own ancestry is already settled.
func (m *matcher) matchInstant() {
	waiting, served := m.effects(true), make([]bool, m.moments)
	var settled []index
	for e := range index(len(m.events)) {
		if !m.isInstant(e) {
			settled = append(settled, e)
		}
	}
	for i := 0; i < len(settled); i++ {
		cause := settled[i]
		if at := m.receivedAt[cause]; !served[at] {
			served[at] = true
			for _, effect := range waiting.of(at) {
				m.events[effect].parent, m.hasChild[cause] = cause, true
				settled = append(settled, effect)
			}
		}
	}
}

// matchDelayed deals the other events round their possible causes, the childless first.
func (m *matcher) matchDelayed() {
	waiting := m.effects(false)
	received := groupBy(len(m.events), m.moments, func(e index) int32 { return m.receivedAt[e] })
	for at := range int32(m.moments) {
		causes := received.of(at)
		// matchInstant gave children to at most one of them.
		if i := slices.IndexFunc(causes, func(e index) bool { return m.hasChild[e] }); i >= 0 {
			causes[i], causes[len(causes)-1] = causes[len(causes)-1], causes[i]
		}
		for i, effect := range waiting.of(at) {
			m.events[effect].parent = causes[i%len(causes)]
		}
	}
}
