package cache

import (
	"math"

	"github.com/twemu/twemu/units"
)

func (h *Hierarchy) privateLevels(proc int) []tags { return h.private[proc*h.depth:][:h.depth] }

// fetch brings a line into the first level, and returns the stall. What an inner
// level displaces on the way stays in the one outside it.
func (h *Hierarchy) fetch(proc int, line uint64, write bool, at units.Duration) (stall units.Duration) {
	levels := h.privateLevels(proc)
	var (
		entries [MaxLevels]*uint32
		state   uint32
		level   int
	)
	for ; ; level++ {
		first, pushed, hit := levels[level].promote(line)
		if entries[level] = first; hit {
			stall, state = h.design.Levels[level].Stall, pushed&modified
			if write && state == 0 {
				stall, state = max(stall, h.upgrade(proc, line, at)), modified
				for outer := level + 1; outer < len(levels); outer++ {
					levels[outer].mark(line, modified)
				}
			}
			break
		}
		h.Counts.Missed[level]++
		victim := levels[level].lineOf(pushed, line, *first)
		if level > 0 && pushed != 0 {
			removeFrom(levels[:level], victim)
		}
		if level == len(levels)-1 {
			stall, state = h.fetchFromOutside(proc, line, write, victim, pushed, at)
			break
		}
	}
	for _, entry := range entries[:level+1] {
		*entry |= state
	}
	return stall
}

func removeFrom(levels []tags, line uint64) {
	for level := range levels {
		levels[level].remove(line)
	}
}

func (h *Hierarchy) beginMiss(proc int, line uint64, source Source) *Miss {
	m := &h.miss
	m.Proc, m.Home, m.Source = proc, h.space.home(line<<(h.lineBits&63)), source
	m.Distance, m.WriteBack, h.queued = -1, -1, 0
	return m
}

// upgrade makes the copy that proc has the only one.
func (h *Hierarchy) upgrade(proc int, line uint64, at units.Duration) units.Duration {
	if h.directory == nil {
		return 0
	}
	holders := h.directory.Of(line)
	if *holders == Only(proc<<h.holderBits) {
		return 0
	}
	m := h.beginMiss(proc, line, FromOwnCache)
	if h.invalidateOthers(m, line, holders); m.Distance < 0 {
		return 0
	}
	return h.fabric.Serve(m, at) + h.queued
}

// fetchFromOutside serves a miss of the private levels, for which victim has made
// room unless its entry is zero.
func (h *Hierarchy) fetchFromOutside(proc int, line uint64, write bool, victim uint64, victimEntry uint32, at units.Duration) (stall units.Duration, state uint32) {
	m := h.beginMiss(proc, line, FromMemory)
	if h.directory == nil {
		stall, state = h.takeFromShared(m, line, nil, at)
	} else if holders := h.directory.Of(line); *holders != 0 {
		stall, state = h.fetchCopy(m, line, holders, write, at)
	} else {
		*holders = Only(proc << h.holderBits)
		for level := range h.shared {
			h.Counts.Missed[h.depth+level]++
		}
	}
	if write {
		state = modified
	}
	if victimEntry != 0 {
		h.evict(m, victim, victimEntry&modified, at)
	}
	stall = max(stall, h.fabric.Serve(m, at)) + h.queued
	if h.arrivals != nil && !write && m.Source != FromOwnCache {
		*h.arrivalAt(proc, line) = arrival{line, at, at + stall}
	}
	return stall, state
}

// fetchCopy serves a miss on a line that some cache has.
func (h *Hierarchy) fetchCopy(m *Miss, line uint64, holders *Holders, write bool, at units.Duration) (stall units.Duration, state uint32) {
	if stall, state = h.takeFromShared(m, line, holders, at); m.Source == FromMemory && *holders != 0 {
		if h.choosePeer(m, *holders); h.arrivals != nil {
			h.queued = h.awaitPeer(m.Peer, line, at)
		}
	}
	if write {
		h.invalidateOthers(m, line, holders)
	} else {
		h.share(m.Proc, line, holders)
	}
	return stall, state
}

// sharedCache returns the cache of a shared level that serves proc, and its number as a holder.
func (h *Hierarchy) sharedCache(level, proc int) (cache *tags, holder int) {
	cores := uint32(h.design.Levels[h.depth+level].SharedBy)
	index := uint32(proc) / cores
	return &h.shared[level][index], int(index*cores)<<h.holderBits + level + 1
}

// cachesOf returns the caches that a holder's number stands for.
func (h *Hierarchy) cachesOf(holder int) []tags {
	core, kind := holder>>h.holderBits, holder&(1<<h.holderBits-1)
	if kind == 0 {
		return h.privateLevels(core)
	}
	return h.shared[kind-1][core/h.design.Levels[h.depth+kind-1].SharedBy:][:1]
}

// takeFromShared serves the miss from one of the processor's shared levels, if any has the line. Without a directory, holders is nil.
func (h *Hierarchy) takeFromShared(m *Miss, line uint64, holders *Holders, at units.Duration) (stall units.Duration, state uint32) {
	for level := range h.shared {
		if cache, holder := h.sharedCache(level, m.Proc); holders == nil || h.directory.Has(*holders, holder) {
			if holders != nil {
				h.directory.Remove(holders, holder)
			}
			if entry := cache.remove(line); entry != 0 && !h.retention.lost(line, at) {
				m.Source = FromOwnCache
				return h.design.Levels[h.depth+level].Stall, entry & modified
			}
		}
		h.Counts.Missed[h.depth+level]++
	}
	return 0, 0
}

func (h *Hierarchy) choosePeer(m *Miss, holders Holders) {
	h.Counts.Transfers++
	m.Source = FromPeer
	for distance, cores := range h.design.Domains {
		first := m.Proc - int(uint32(m.Proc)%uint32(cores))
		if peer := h.directory.Within(holders, first<<h.holderBits, (first+cores)<<h.holderBits); peer >= 0 {
			m.Peer, m.Distance = peer>>h.holderBits, distance
			return
		}
	}
	m.Peer, m.Distance = h.directory.Within(holders, 0, math.MaxInt32)>>h.holderBits, len(h.design.Domains)
}

func (h *Hierarchy) distance(a, b int) int {
	for distance, cores := range h.design.Domains {
		if uint32(a)/uint32(cores) == uint32(b)/uint32(cores) {
			return distance
		}
	}
	return len(h.design.Domains)
}

// share adds a reader. A modified copy becomes clean: memory takes the line as it passes.
func (h *Hierarchy) share(proc int, line uint64, holders *Holders) {
	if owner, sole := holders.Sole(); sole {
		caches := h.cachesOf(owner)
		for i := range caches {
			caches[i].mark(line, 0)
		}
	}
	h.directory.Add(holders, proc<<h.holderBits)
}

func (h *Hierarchy) invalidateOthers(m *Miss, line uint64, holders *Holders) {
	h.invalidated = h.directory.Claim(holders, m.Proc<<h.holderBits, h.invalidated[:0])
	h.Counts.Invalidations += int64(len(h.invalidated))
	for _, holder := range h.invalidated {
		removeFrom(h.cachesOf(holder), line)
		m.Distance = max(m.Distance, h.distance(m.Proc, holder>>h.holderBits))
	}
	if h.arrivals != nil {
		h.queued += units.Duration(h.fanOut(h.invalidated)) * h.design.PerCopy
	}
}

// evict passes a line that has left the private levels on outwards, where it may displace another.
func (h *Hierarchy) evict(m *Miss, line uint64, state uint32, at units.Duration) {
	if h.retention.enter(line, at); h.directory == nil {
		for level := range h.shared {
			cache, _ := h.sharedCache(level, m.Proc)
			victim, entry := cache.insert(line, state)
			if entry == 0 {
				return
			}
			line, state = victim, entry&modified
		}
	} else {
		holders := h.directory.Of(line)
		h.directory.Remove(holders, m.Proc<<h.holderBits)
		for level := range h.shared {
			cache, holder := h.sharedCache(level, m.Proc)
			if h.directory.Has(*holders, holder) {
				return
			}
			h.directory.Add(holders, holder)
			victim, entry := cache.insert(line, state)
			if entry == 0 {
				return
			}
			line, state, holders = victim, entry&modified, h.directory.Of(victim)
			h.directory.Remove(holders, holder)
		}
	}
	if state == modified {
		h.Counts.WriteBacks++
		m.WriteBack = h.space.home(line << (h.lineBits & 63))
	}
}
