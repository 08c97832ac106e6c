package modelfile_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/proof/compare"
)

var writable = []string{".json", ".nl", ".gms", ".lp", ".mps"}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func roundTrip(t *testing.T, m *model.Model, path string) *model.Model {
	t.Helper()
	files, err := modelfile.Encode(m, path)
	must(t, err)
	read, _, err := modelfile.Decode(files...)
	if err == nil {
		err = modeltest.Same(m, read)
	}
	if err != nil {
		t.Fatalf("%v\n%s\n%s", err, modeltest.Describe(m), files[0].Data)
	}
	return read
}

func TestRandomModelsSurviveEveryFormat(t *testing.T) {
	for _, extension := range writable {
		for seed := range uint64(400) {
			m := modeltest.Random(seed, modelfile.QuadraticOnly(extension))
			read := roundTrip(t, roundTrip(t, m, "m"+extension), "m"+extension)
			starts := map[string]*float64{}
			for _, v := range read.Variables {
				starts[v.Name] = v.Start
			}
			for _, v := range m.Variables {
				got := starts[v.Name]
				differs := (got == nil) != (v.Start == nil) || got != nil && *got != *v.Start
				if !modelfile.QuadraticOnly(extension) && differs {
					t.Fatalf("%s, seed %d: the start of %q changed", extension, seed, v.Name)
				}
			}
		}
	}
}

func TestExamplesSurviveEveryFormat(t *testing.T) {
	paths, _ := filepath.Glob("../../testdata/ex[1-5]*.json")
	if len(paths) == 0 {
		t.Fatal("no examples")
	}
	for _, path := range paths {
		m, _, err := modelfile.Read(path)
		must(t, err)
		roundTrip(t, roundTrip(t, roundTrip(t, m, "m.nl"), "m.gms"), "m.json")
	}
}

func small(t *testing.T, rows ...string) *model.Model {
	variables := []model.Variable{{Name: "débit"}, {Name: "y"}}
	return modeltest.Extend(t, &model.Model{}, variables, append(rows, "qualité: débit*y <= 2")...)
}

func TestOrdinaryFilesReadLikeTheCleanOne(t *testing.T) {
	replacing := func(old, with string) func([]byte) ([]byte, error) {
		return func(b []byte) ([]byte, error) { return bytes.ReplaceAll(b, []byte(old), []byte(with)), nil }
	}
	for name, change := range map[string]func([]byte) ([]byte, error){
		"byte-order mark": unicode.UTF8BOM.NewEncoder().Bytes,
		"UTF-16LE":        unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes,
		"UTF-16BE":        unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().Bytes,
		"CRLF":            replacing("\n", "\r\n"),
		"blank lines":     replacing("\n", " \n\n"),
	} {
		for _, extension := range writable {
			m, path := small(t), filepath.Join(t.TempDir(), "M"+strings.ToUpper(extension))
			files, err := modelfile.Encode(m, path)
			must(t, err)
			for _, file := range files {
				data, err := change(file.Data)
				must(t, err)
				must(t, os.WriteFile(filepath.Join(filepath.Dir(path), strings.ToUpper(filepath.Base(file.Path))), data, 0o600))
			}
			read, _, err := modelfile.Read(path)
			if err == nil {
				err = modeltest.Same(m, read)
			}
			if err != nil {
				t.Errorf("%s, %s: %v", name, extension, err)
			}
		}
	}
}

func TestStandardInputIsRecognised(t *testing.T) {
	for _, extension := range writable {
		files, err := modelfile.Encode(small(t), "m"+extension)
		must(t, err)
		m, _, err := modelfile.Decode(modelfile.File{Path: "-", Data: files[0].Data})
		if err != nil || len(m.Constraints) != 1 {
			t.Errorf("%s: %v", extension, err)
		}
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for _, extension := range writable {
		m := small(t, "line: 2.5*débit + 12*y >= 1")
		m.Objective = &model.Objective{Expr: m.Constraints[0].Body}
		files, err := modelfile.Encode(m, "m"+extension)
		must(t, err)
		whole := files[0].Data
		for length := range len(bytes.TrimRight(whole, ";\n")) {
			if _, _, err := modelfile.Decode(modelfile.File{Path: "m" + extension, Data: whole[:length]}); err == nil {
				t.Errorf("%s: accepted\n%s", extension, whole[:length])
			}
		}
	}
}

func TestPathErrors(t *testing.T) {
	dir := t.TempDir()
	must(t, modelfile.Write(small(t), filepath.Join(dir, "m.bar")))
	must(t, os.WriteFile(filepath.Join(dir, "empty.lp"), nil, 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "m.txt"), []byte("x"), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "huge.nl"), nil, 0o600))
	must(t, os.Truncate(filepath.Join(dir, "huge.nl"), modelfile.MaxFileSize+1))
	for name, want := range map[string]string{
		"gone.nl": "gone.nl: ", "m.bar": "not read", "empty.lp": "is empty", "m.txt": "unknown format",
		"huge.nl": "limit of 256 MB",
	} {
		if _, _, err := modelfile.Read(filepath.Join(dir, name)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestCheckDistinctSeesSharedNameFiles(t *testing.T) {
	stem := filepath.Join(t.TempDir(), "m")
	must(t, modelfile.Write(small(t), stem+".nl"))
	for output, clashes := range map[string]bool{".nl": true, ".NL": true, ".json": false, "2.nl": false} {
		if err := modelfile.CheckDistinct(stem+".nl", stem+output); (err != nil) != clashes {
			t.Errorf("%s: %v", output, err)
		}
	}
}

func TestConditionsSurviveOrAreRefused(t *testing.T) {
	const variables = `{"variables": [{"name": "x", "lower": -1, "upper": 4}, {"name": "e", "lower": 0}, ` +
		`{"name": "z"}, {"name": "on", "type": "binary"}`
	for _, c := range []struct{ kind, text, formats string }{
		{"SOS sets", `], "sos": [{"type": 2, "members": ["z", "x", "e"], "weights": [3, -1, 0.5]}]`, ".nl .lp .gms .mps"},
		{"indicator rows", `], "constraints": [{"if": "on == 0", "expr": "1 <= x - 2*z <= 3"}, {"if": "on == 1", ` +
			`"expr": "e == z + 1"}]`, ".nl .lp .mps"},
		{"semi-continuous", `, {"name": "s", "type": "semi-continuous", "lower": 2}, {"name": "n", "type": "semiinteger", ` +
			`"lower": 2, "upper": 5}]`, ".lp .gms .mps"},
		{"complementarity", `], "constraints": ["0 <= x + z <= 1", {"expr": "x*z - 1", "complements": "e"}, ` +
			`{"expr": "z + 2", "complements": "x"}]`, ".nl .gms"},
	} {
		m, warnings, err := modelfile.Decode(modelfile.File{Path: "m.json", Data: []byte(variables + c.text + "}")})
		must(t, err)
		if ignored := c.kind != "indicator rows"; ignored != strings.Contains(strings.Join(warnings, "\n"), c.kind) {
			t.Errorf("warnings %q", warnings)
		}
		for _, extension := range append(writable, ".bar") {
			if strings.Contains(c.formats+".json", extension) {
				roundTrip(t, roundTrip(t, m, "m"+extension), "m.json")
			} else if _, err := modelfile.Encode(m, "m"+extension); err == nil || !strings.Contains(err.Error(), c.kind) {
				t.Errorf("%s in %s: %v", c.kind, extension, err)
			}
		}
	}
}

func TestOpaquePartsAreNeverDropped(t *testing.T) {
	m := small(t)
	m.Opaque = []model.OpaquePart{{Kind: model.LogicalRows}}
	for _, extension := range append(writable, ".bar") {
		if _, err := modelfile.Encode(m, "m"+extension); err == nil || !strings.Contains(err.Error(), "logical rows") {
			t.Errorf("%s: %v", extension, err)
		}
	}
}

func TestHugeSidesAreRescaledReportedOrRefused(t *testing.T) {
	for _, extension := range writable {
		m, path := small(t, "moles: 6e23*y + 2e23*y*y - 3e24 <= 0", "more: 1e22*y >= -5e22"), "m"+extension
		files, err := modelfile.Encode(m, path)
		must(t, err)
		read, _, err := modelfile.Decode(files...)
		must(t, err)
		must(t, compare.Models(m, read, &proof.Certificate{}))
		if extension != ".json" && bytes.Contains(files[0].Data, []byte("e+2")) || len(modelfile.Losses(m, path)) > 0 {
			t.Errorf("not rescaled:\n%s", files[0].Data)
		}

		m = small(t, "far: y <= 1e22")
		if _, err := modelfile.Encode(m, path); (err != nil) != modelfile.QuadraticOnly(path) {
			t.Errorf("%s: %v", extension, err)
		} else if err == nil && roundTrip(t, m, path) != nil &&
			(len(modelfile.Losses(m, path)) == 0) != (extension == ".json") {
			t.Errorf("%s: warnings %q", extension, modelfile.Losses(m, path))
		}
	}
}

func TestLossesNameWhatAFormatDrops(t *testing.T) {
	const text = "Variable x; Equation e; e.. x =G= 1; x.l = 2; x.scale = 5; Model m /all/; Solve m using lp min x;"
	m, _, err := modelfile.Decode(modelfile.File{Path: "m.gms", Data: []byte(text)})
	must(t, err)
	for path, want := range map[string]int{"m.GMS": 0, "m.nl": 1, "m.lp": 2} {
		if got := modelfile.Losses(m, path); len(got) != want {
			t.Errorf("%s: %q", path, got)
		}
	}
}

func TestCheckDistinctSeesTheFileBehindStandardInput(t *testing.T) {
	input, err := os.Create(filepath.Join(t.TempDir(), "model.json"))
	if err != nil {
		t.Fatal(err)
	}
	defer func(old *os.File) { os.Stdin, _ = old, input.Close() }(os.Stdin)
	if os.Stdin = input; modelfile.CheckDistinct("-", input.Name()) == nil {
		t.Error("the input would be replaced")
	}
}

func TestGzipServesEveryFormat(t *testing.T) {
	for _, extension := range writable {
		m, path := small(t), filepath.Join(t.TempDir(), "m"+extension+".GZ")
		must(t, modelfile.Write(m, path))
		read, _, err := modelfile.Read(path)
		must(t, err)
		must(t, modeltest.Same(m, read))
		data, err := os.ReadFile(path)
		must(t, err)
		if _, _, err := modelfile.Decode(modelfile.File{Path: "-", Data: data}); err != nil {
			t.Errorf("%s on standard input: %v", extension, err)
		}
		_, _, err = modelfile.Decode(modelfile.File{Path: path, Data: data[:len(data)-1]})
		if err == nil || !strings.Contains(err.Error(), "gzip") {
			t.Errorf("%s cut short: %v", extension, err)
		}
	}
}
