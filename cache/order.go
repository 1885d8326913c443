package cache

// moveToFrontByWays puts a key first in a set, not modified, and moves the entries before its
// old place on by one. It returns the entry that this drops: the key's own, or else the last.
//
// Which way hits is unpredictable, so this passes over all of them without a branch.
func moveToFrontByWays(set []uint32, key uint32) (pushed uint32, hit bool) {
	pushed = key &^ modified
	searching := ^uint32(0)
	for way, entry := range set {
		swap := (entry ^ pushed) & searching
		set[way], pushed = entry^swap, pushed^swap
		searching &^= uint32((uint64((entry|modified)^key) - 1) >> 32) // all ones if they match
	}
	return pushed, searching == 0
}
