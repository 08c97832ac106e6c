package modelfile

import (
	"fmt"
	"os"
	"slices"

	"github.com/grcfind/grcfind/internal/atomicfile"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/lpfile"
	"github.com/grcfind/grcfind/model/nl"
)

// File is a path and its content.
type File = atomicfile.File

// Encode returns the files that hold m in the format that path's extension names. The first is path itself;
// an .nl file is followed by its .row and .col.
func Encode(m *model.Model, path string) ([]File, error) {
	err := CheckOutput(path)
	if err != nil {
		return nil, err
	}
	f, _ := formatOf(path)
	files := []File{{Path: path}}
	if f.extension == nlExtension {
		var set nl.Files
		set, _, err = nl.Encode(m)
		files[0].Data = set.NL
		files = append(files, File{Path: stem(path) + ".row", Data: set.Row}, File{Path: stem(path) + ".col", Data: set.Col})
	} else {
		files[0].Data, err = f.encode(m)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	if unzippedPath(path) != path {
		files[0].Data = zip(files[0].Data)
	}
	return files, nil
}

// Write writes m, and any further files such as its proof, as one set: all appear whole, or nothing changes.
func Write(m *model.Model, path string, further ...File) error {
	files, err := Encode(m, path)
	if err != nil {
		return err
	}
	return atomicfile.Write(append(files, further...)...)
}

// hinted is a model's Extras that hold advice to solvers.
type hinted interface {
	Extension() string
	Hints() []string
}

// Losses returns a warning for each kind of advice to solvers that the format of path has no place for, and for
// each part that solvers may not read.
// The problem itself is never cut down: Encode refuses instead.
func Losses(m *model.Model, path string) (warnings []string) {
	var lost []string
	extension := extensionOf(path)
	if extras, ok := m.Extras.(hinted); ok && extras.Extension() != extension {
		lost = extras.Hints()
	}
	if QuadraticOnly(path) && slices.ContainsFunc(m.Variables, func(v model.Variable) bool { return v.Start != nil }) {
		lost = append(lost, "start values")
	}
	for _, what := range lost {
		warnings = append(warnings, fmt.Sprintf("%s: this format has no place for the model's %s", path, what))
	}
	if _, huge := linear.Moderated(m); len(huge) > 0 && extension != ".json" {
		const warning = "%s: row %.80q has a side of 1e20 or more, which most solvers take for no bound"
		warnings = append(warnings, fmt.Sprintf(warning, path, huge[0]))
	}
	if extension == ".lp" && lpfile.GurobiOnly(m) {
		const warning = ": only Gurobi 14 and later reads the nonlinear sections, and Xpress skips them without a word"
		warnings = append(warnings, path+warning)
	}
	return warnings
}

// CheckDistinct returns an error if writing a model to output would replace a file of the model at input,
// under whatever name or link, or as the file behind standard input.
func CheckDistinct(input, output string) error {
	for _, read := range Sources(input) {
		readInfo, err := os.Stat(read)
		if read == "-" {
			readInfo, err = os.Stdin.Stat()
		}
		if err != nil || !readInfo.Mode().IsRegular() {
			continue
		}
		for _, written := range Targets(output) {
			if info, err := os.Stat(written); err == nil && os.SameFile(readInfo, info) {
				return fmt.Errorf("writing %s would replace the input %s; choose another name", output, read)
			}
		}
	}
	return nil
}
