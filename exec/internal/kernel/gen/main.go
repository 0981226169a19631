// Command gen writes the kernels' assembly.
package main

import "github.com/mmcloughlin/avo/build"

func main() { build.Generate() }
