package main

import (
	"encoding/json"
	"errors"
	"io/fs"
	"log"
	"os"
	"path/filepath"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/hunt"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model/modelfile"
)

func pathOf(c hunt.Case, extension string) string { return filepath.Join(*out, c.Model.Name+extension) }

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func storeFault(c hunt.Case) {
	if *out != "" {
		must(modelfile.Write(c.Model, pathOf(c, ".json")))
	}
}

// storeAnswer writes a solution, and beside it the model for another solver.
func storeAnswer(c hunt.Case, s *grcfind.Solution) {
	if *out == "" {
		return
	}
	files, err := modelfile.Encode(planted.Normalize(c.Model), pathOf(c, ".nl"))
	must(err)
	answer, err := json.Marshal(s)
	must(err)
	for _, file := range append(files, modelfile.File{Path: pathOf(c, ".answer"), Data: answer}) {
		must(os.WriteFile(file.Path, file.Data, 0o644))
	}
}

// loadRival returns the point that against_scip.py stored for a model, or nil.
func loadRival(c hunt.Case) (point []float64) {
	data, err := os.ReadFile(pathOf(c, ".rival"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	must(err)
	var values map[string]float64
	must(json.Unmarshal(data, &values))
	for _, v := range c.Model.Variables {
		point = append(point, values[v.Name])
	}
	return point
}
