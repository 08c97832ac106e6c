// Command forms analyses models once, and writes each strengthened model in several ways, as FOLDER/FORM/NAME.nl.
// bench/forms.py times a solver on them. These files are for measurement, and have no proofs.
//
//	go run ./bench/forms -out FOLDER MODEL...
package main

import (
	"context"
	"flag"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model/modelfile"
)

func main() {
	out := flag.String("out", "build/forms", "the `folder` to write to")
	limit := flag.Duration("limit", 10*time.Second, "the time limit of each analysis")
	flag.Parse()
	for _, path := range flag.Args() {
		if err := writeForms(path, *out, *limit); err != nil {
			log.Fatal(err)
		}
	}
}

// writeForms writes nothing for a model that gains no row.
func writeForms(path, out string, limit time.Duration) error {
	m, _, err := modelfile.Read(path)
	if err != nil {
		return err
	}
	analysis, err := grcfind.Analyze(context.Background(), m, grcfind.Options{TimeLimit: limit})
	if err != nil || len(analysis.Strengthened.Constraints) == len(m.Constraints) {
		return err
	}
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + ".nl"
	for form, change := range forms {
		d := newDraft(m, analysis.Strengthened)
		change(d)
		if err := os.MkdirAll(filepath.Join(out, form), 0o750); err != nil {
			return err
		}
		if err := modelfile.Write(d.finished(), filepath.Join(out, form, name)); err != nil {
			return err
		}
	}
	return nil
}
