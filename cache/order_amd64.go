package cache

func moveToFront(set []uint32, key uint32) (pushed uint32, hit bool) {
	if len(set) < 4 || len(set)%2 != 0 {
		return moveToFrontByWays(set, key)
	}
	return moveToFrontByVectors(&set[0], len(set), key)
}

// moveToFrontByVectors takes four ways at a time, with SSE2. Their number must be even, and at least four.
//
//go:noescape
func moveToFrontByVectors(set *uint32, ways int, key uint32) (pushed uint32, hit bool)
