package ranks

import (
	"context"
	"encoding/gob"
	"io"
	"slices"
	"sync"

	"github.com/twemu/twemu/internal/files/input"
)

// head is what rank 0 does besides serving: it stands between the client and the other ranks.
type head struct {
	*server
	client *gob.Encoder
	orders chan message // closed when the client has gone
	woken  chan struct{}

	greetings []message
	finished  int
	result    []byte
	stopping  bool

	mutex     sync.Mutex
	cancelOwn context.CancelCauseFunc
	cancelled bool // by the client, since the latest task
}

// lead is the life of rank 0. It calls started once all have joined.
func (s *server) lead(ctx context.Context, client io.ReadWriter, started func()) {
	h := &head{server: s, client: gob.NewEncoder(client), orders: make(chan message, 1), woken: make(chan struct{}, 1), cancelOwn: func(error) {}}
	s.head = h
	go h.listen(client)
	s.greet()
	s.idleUntil(func() bool { return len(h.greetings) == s.Size() })
	started()
	h.answer(h.welcome())
	for t, more := h.next(); more; t, more = h.next() {
		h.finished, h.result, h.stopping = 0, nil, false
		h.toOthers(t)
		s.perform(ctx, t)
		s.idleUntil(func() bool {
			if h.isCancelled() {
				h.stopAll()
			}
			return h.finished == s.Size()
		})
		h.answer(message{Kind: finished, Data: h.result})
	}
	h.toOthers(message{Kind: quit})
}

func (h *head) next() (t message, more bool) {
	h.idleUntil(func() bool {
		select {
		case t, more = <-h.orders:
			return true
		default:
			return false
		}
	})
	return t, more
}

// listen runs beside the server. If the client goes away, so must all ranks, whatever they are doing.
func (h *head) listen(client io.Reader) {
	for decoder, gone := gob.NewDecoder(client), false; !gone; {
		var m message
		gone = decoder.Decode(&m) != nil
		h.mutex.Lock()
		if h.cancelled = gone || m.Kind == stop; h.cancelled {
			h.cancelOwn(errStopped)
		}
		h.mutex.Unlock()
		if gone {
			close(h.orders)
			h.abortSoon("")
		} else if m.Kind == task {
			h.orders <- m
		}
		select {
		case h.woken <- struct{}{}:
		default:
		}
	}
}

func (h *head) running(cancel context.CancelCauseFunc) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.cancelOwn = cancel; h.cancelled {
		cancel(errStopped)
	}
}

func (h *head) isCancelled() bool {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return h.cancelled
}

func (h *head) answer(m message) { _ = h.client.Encode(m) } // listen notices a client that has gone

func (h *head) toOthers(m message) {
	for rank := 1; rank < h.Size(); rank++ {
		h.note(rank, m)
	}
}

func (h *head) hear(m message) {
	switch m.Kind {
	case greeting:
		h.greetings = append(h.greetings, m)
	case report:
		h.answer(m)
	case finished:
		if h.finished++; m.Data != nil {
			h.result = m.Data
		}
	case failed:
		if !h.stopping {
			h.answer(m)
		}
		if h.stopAll(); m.Rank > 0 { // it may have failed after it was told, and waits for word
			h.note(m.Rank, message{Kind: stop})
		}
	default:
	}
}

func (h *head) stopAll() {
	if !h.stopping {
		h.stopping = true
		h.cancel(errStopped)
		h.toOthers(message{Kind: stop})
	}
}

// welcome describes the processes, or says how one of them differs.
func (h *head) welcome() message {
	own := h.greetings[slices.IndexFunc(h.greetings, func(m message) bool { return m.Rank == 0 && m.Args != "" })]
	w, hosts := World{make([]int, h.Size()), h.world.Library()}, map[string]int{}
	slices.SortStableFunc(h.greetings, func(a, b message) int { return a.Rank - b.Rank })
	for _, g := range h.greetings {
		switch {
		case g.Build != own.Build:
			return failure(input.Errorf("process %d, on %s, runs another binary than process 0; start the same file everywhere", g.Rank, g.Host))
		case g.Args != own.Args:
			return failure(input.Errorf("process %d has other settings than process 0: %s against %s; give all the same command line", g.Rank, g.Args, own.Args))
		}
		if _, known := hosts[g.Host]; !known {
			hosts[g.Host] = len(hosts)
		}
		w.Nodes[g.Rank] = hosts[g.Host]
	}
	return message{Kind: greeting, World: w}
}
