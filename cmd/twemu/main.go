// Command twemu predicts how fast a parallel simulation will run, by running it
// on an emulated machine.
package main

import "github.com/twemu/twemu/cli"

func main() { cli.Main() }
