// Command mutate hunts for forgeries that verify accepts. It analyses small random models, writes them in every format,
// and changes the written text at random. Whenever verify accepts the result, an oracle that evaluates both models on
// a grid must find them the same problem.
//
//	go run ./bench/mutate -n 100000
package main

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
)

func main() {
	count := flag.Int("n", 100_000, "the number of mutations")
	seed := flag.Uint64("seed", 1, "the seed of the first model")
	flag.Parse()
	t := hunt(verify, *seed, *count)
	for _, kind := range slices.Sorted(maps.Keys(t.forgeries)) {
		fmt.Printf("=== %d accepted with %s, such as\n%s\n", len(t.forgeries[kind]), kind, t.forgeries[kind][0])
	}
	for _, extension := range extensions {
		fmt.Printf("%-6s %6d mutations, %6d accepted\n", extension, t.tried[extension], t.accepted[extension])
	}
	fmt.Printf("%d models were not analysed\n", t.failed)
	fmt.Printf("the oracle tells %d of %d refused ones from the original\n", t.told, t.judged)
	if len(t.forgeries) > 0 {
		os.Exit(1)
	}
	fmt.Println("no forgery was accepted")
}
