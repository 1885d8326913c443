// Package cache models caches and the invalidation protocol that keeps them
// coherent. It knows which line is where; what a miss costs is left to the
// machine that the caches are built into.
//
// [Hierarchy] is a complete memory system of set-associative caches. [Sectored],
// [Directory] and [Space] are the parts for machines that work otherwise.
//
// An emulated run spends much of its host time here, and with a thousand
// processors most of that goes on the host's own cache misses. So tags are 32
// bits wide, and tables grow only as far as a run fills them.
package cache
