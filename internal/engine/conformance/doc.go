// Package conformance holds the tests that every engine must pass on every
// machine: random models must commit the sequential history, whatever the variant,
// and predicted times must be those of testdata/predictions.csv. It has no code of its own.
package conformance
