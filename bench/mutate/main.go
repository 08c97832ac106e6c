// Command mutate hunts for forgeries that verify accepts. It analyses small random models, writes them in every format,
// and changes the written text at random. Whenever verify accepts the result, an oracle that evaluates both models on
// a grid must find them the same problem.
//
//	go run ./bench/mutate -n 100000
//	go run ./bench/mutate -n 5000 -bin ./older-grcfind
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
)

func main() {
	count := flag.Int("n", 100_000, "the number of mutations")
	seed := flag.Uint64("seed", 1, "the seed of the first model")
	binary := flag.String("bin", "", "try this grcfind `program` instead of the checkout")
	flag.Parse()
	var p product = library{}
	if *binary != "" {
		folder, err := os.MkdirTemp("", "mutate")
		if err != nil {
			log.Fatal(err)
		}
		p = program{*binary, folder}
	}
	t := hunt(p, *seed, *count)
	if p, ok := p.(program); ok {
		_ = os.RemoveAll(p.folder) // it is only scratch
	}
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
