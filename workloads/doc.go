// Package workloads holds the built-in models, one in each folder below it.
//
// Each has a Settings type, its Defaults, and New, which builds the model. They
// use package sim and nothing else of twemu, just as a user's model would.
package workloads
