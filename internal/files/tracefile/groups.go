package tracefile

// groups is a list of events for each of a range of keys, in two flat arrays.
type groups struct {
	starts  []int32
	members []index
}

// groupBy sorts events by a key in linear time. Those of one key keep their
// order, and one with a negative key is left out.
func groupBy(events, keys int, key func(index) int32) groups {
	// A key's count is kept two places on, so that filling moves each start into its place.
	starts := make([]int32, keys+2)
	for e := range index(events) {
		if k := key(e); k >= 0 {
			starts[k+2]++
		}
	}
	for k := 2; k < len(starts); k++ {
		starts[k] += starts[k-1]
	}
	members := make([]index, starts[keys+1])
	for e := range index(events) {
		if k := key(e); k >= 0 {
			members[starts[k+1]] = e
			starts[k+1]++
		}
	}
	return groups{starts, members}
}

func (g *groups) of(key int32) []index { return g.members[g.starts[key]:g.starts[key+1]] }
