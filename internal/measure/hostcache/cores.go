package hostcache

import "runtime"

// Cores returns how many threads can run here at once.
func Cores() int { return min(runtime.NumCPU(), runtime.GOMAXPROCS(0)) }
