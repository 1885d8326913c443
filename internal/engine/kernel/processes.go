package kernel

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
)

// What threads share through memory before and after a run must travel between processes.

// exchangeFirstEvents hands those that this process's LPs have sent to their own.
func (w *World[S, M]) exchangeFirstEvents(p *platform.Proc) {
	mail := platform.NewMail(w.Machine, platform.Fixed[event.Send[M]](0))
	sum := platform.NewReduction(w.Machine, 0, func(a, b int) int { return a + b })
	own, underWay := w.Parts[p.ID], 0
	for _, part := range w.Parts {
		if part != own && len(part.First) > 0 {
			mail.Send(p, part.Proc.ID, part.First...)
			underWay, part.First = underWay+len(part.First), nil
		}
	}
	for sum.Combine(p, underWay) > 0 {
		arrived := mail.Receive(p)
		own.First, underWay = append(own.First, arrived...), underWay-len(arrived)
	}
}

// collect brings the finals to process 0. That asks each other for its LPs a piece at a
// time, as it comes to them, so it never holds more of their tables than that.
func (f *finals[S, M]) collect(p *platform.Proc, t *platform.Timing) {
	w := f.world
	summaries, pieces := platform.NewMail(w.Machine, platform.Fixed[summary](0)), platform.NewMail(w.Machine, platform.Fixed[[]byte](0))
	requests, own := platform.NewMail(w.Machine, platform.Fixed[bool](0)), w.Parts[p.ID]
	if p.ID > 0 {
		platform.AwaitMail(p, requests, "")
		summaries.Send(p, 0, own.summary(t.Spent[p.ID]))
		for next := 0; next < len(own.LPs); {
			var piece []byte
			piece, next = own.encodeLPs(next)
			platform.AwaitMail(p, requests, "")
			pieces.Send(p, 0, piece)
		}
		return
	}
	f.summaries = []summary{own.summary(t.Spent[p.ID])}
	for proc := 1; proc < len(w.Parts); proc++ {
		requests.Send(p, proc, true)
		f.summaries = append(f.summaries, platform.AwaitMail(p, summaries, "")...)
	}
	unread, table := make([][]byte, len(w.Parts)), []uint64(nil)
	for _, home := range w.Homes {
		if home.Proc == 0 {
			f.takeOwn(home)
			continue
		}
		in := unread[home.Proc]
		if len(in) == 0 {
			requests.Send(p, int(home.Proc), true)
			in = platform.AwaitMail(p, pieces, "")[0]
		}
		lp, words := LP[S]{random: binary.NativeEndian.Uint64(in), history: binary.NativeEndian.Uint64(in[8:])}, int(binary.NativeEndian.Uint64(in[16:]))
		table = slices.Grow(table[:0], words)[:words]
		unread[home.Proc] = w.States.Decode(in[24+copy(bytesOf(table), in[24:]):], &lp.State)
		f.take(&lp, table)
	}
}

func bytesOf(words []uint64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 8*len(words))
}

// encodeLPs returns a piece of the LPs from an index on, and the index after it.
func (pt *Partition[S, M]) encodeLPs(index int) (piece []byte, next int) {
	const full = 128 << 10
	for ; index < len(pt.LPs) && len(piece) < full; index++ {
		pt.Rewind(index, nil)
		lp, table := &pt.LPs[index], pt.Table(index)
		piece = append(append(piece, bytesOf([]uint64{lp.random, lp.history, uint64(len(table))})...), bytesOf(table)...)
		piece = pt.World.States.Encode(piece, &lp.State)
	}
	return piece, index
}
