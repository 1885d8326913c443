// Package workloads holds the built-in models, one in each folder below it.
//
// Each has a Settings type, its Defaults, a default End, and New, which builds
// the model from valid settings. Apart from the geometry and sums that they
// share, they use package sim and nothing else of twemu, just as a user's model would.
package workloads
