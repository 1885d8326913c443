//go:build !amd64

package cache

func moveToFront(set []uint32, key uint32) (pushed uint32, hit bool) {
	return moveToFrontByWays(set, key)
}
