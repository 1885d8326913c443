package cache

// An entry is a tag, shifted left, and these bits. An empty way is zero.
const (
	modified = 1 << iota // and so the only copy, which may be written freely
	valid
	stateBits = iota
)

// tags is one set-associative cache. Each set is kept in order of use, the most
// recent first and the empty ways last, so most searches end at the first entry.
type tags struct {
	entries []uint32
	width   int32 // ways that the table has room for so far
	ways    int32
	sets    uint32
	setBits uint8 // if byBits
	byBits  bool
}

func newTags(sets, ways int) tags {
	return tags{ways: int32(ways), sets: uint32(sets), setBits: uint8(log2(sets)), byBits: PowerOfTwo(sets)}
}

// locate returns the set of a line, and its entry if modified.
func (t *tags) locate(line uint64) (set []uint32, key uint32) {
	tag := line >> (t.setBits & 63)
	if !t.byBits {
		tag = line / uint64(t.sets)
	}
	first := int(line-tag*uint64(t.sets)) * int(t.width)
	return t.entries[first : first+int(t.width)], uint32(tag)<<stateBits | valid | modified
}

// search returns the way that holds key, or -1.
func search(set []uint32, key uint32) int {
	for way, entry := range set {
		if entry|modified == key {
			return way
		}
	}
	return -1
}

// use makes a line the most recently used, and returns its entry: zero if it is absent.
func (t *tags) use(line uint64) uint32 {
	set, key := t.locate(line)
	way := search(set, key)
	if way < 0 {
		return 0
	}
	entry := set[way]
	for ; way > 0; way-- {
		set[way] = set[way-1]
	}
	set[0] = entry
	return entry
}

// insert adds an absent line. If that displaces another, it returns that line and its entry.
func (t *tags) insert(line uint64, state uint32) (victim uint64, entry uint32) {
	set, key := t.locate(line)
	if t.width < t.ways && (t.width == 0 || set[len(set)-1] != 0) {
		entries, width := widen(t.entries, int(t.sets), int(t.width), int(t.ways))
		t.entries, t.width = entries, int32(width)
		set, _ = t.locate(line)
	}
	entry = key&^modified | state
	for way := range set {
		if set[way], entry = entry, set[way]; entry == 0 {
			return 0, 0
		}
	}
	// The two lines differ only in their tags.
	return line + (uint64(entry>>stateBits)-uint64(key>>stateBits))*uint64(t.sets), entry
}

// remove drops a line, and returns its entry: zero if it was absent.
func (t *tags) remove(line uint64) uint32 {
	set, key := t.locate(line)
	way := search(set, key)
	if way < 0 {
		return 0
	}
	entry := set[way]
	for ; way+1 < len(set) && set[way+1] != 0; way++ {
		set[way] = set[way+1]
	}
	set[way] = 0
	return entry
}

// mark sets the modified bit of a line to state, if the line is present.
func (t *tags) mark(line uint64, state uint32) {
	set, key := t.locate(line)
	if way := search(set, key); way >= 0 {
		set[way] = key&^modified | state
	}
}
