package modelfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/model/nl"
)

// MaxFileSize limits a model file, in bytes.
const MaxFileSize = 256 << 20

// Read reads a model file, and for .nl the .row and .col files beside it. The path "-" is standard input, whose
// format is told from its content. Errors and warnings begin with the path.
func Read(path string) (m *model.Model, warnings []string, err error) {
	if path == "-" {
		data, err := readLimited(os.Stdin)
		if err != nil {
			return nil, nil, fmt.Errorf("standard input: %w", err)
		}
		return Decode(File{Path: path, Data: data})
	}
	var files []File
	for i, name := range Sources(path) {
		data, err := readFile(name)
		if err == nil {
			files = append(files, File{Path: name, Data: data})
		} else if i == 0 || !errors.Is(err, fs.ErrNotExist) {
			return nil, nil, err
		}
	}
	return Decode(files...)
}

// Sources returns the paths that Read looks at: path itself, then for .nl its .row and .col, which need not exist.
func Sources(path string) []string {
	paths := []string{path}
	if !strings.EqualFold(filepath.Ext(path), nlExtension) {
		return paths
	}
	for _, extension := range []string{".row", ".col"} {
		companion := stem(path) + extension
		if upper := stem(path) + strings.ToUpper(extension); !exists(companion) && exists(upper) {
			companion = upper
		}
		paths = append(paths, companion)
	}
	return paths
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func readFile(path string) (data []byte, err error) {
	file, err := os.Open(path)
	if err == nil {
		data, err = readLimited(file)
		_ = file.Close() // nothing was written
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

func readLimited(file *os.File) ([]byte, error) {
	tooLarge := fmt.Errorf("the file is larger than the limit of %d MB", MaxFileSize>>20)
	if info, err := file.Stat(); err == nil && info.Size() > MaxFileSize {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(file, MaxFileSize+1))
	if len(data) > MaxFileSize {
		return nil, tooLarge
	}
	return data, err
}

// Decode is Read for files in memory, such as those that Encode returns. The first is the model.
func Decode(files ...File) (m *model.Model, warnings []string, err error) {
	if len(files) == 0 {
		return nil, nil, errors.New("no model file")
	}
	path, data := files[0].Path, files[0].Data
	label := path
	if path == "-" {
		label, path = "standard input", "model"+sniff(data)
	}
	f, err := formatOf(path)
	switch {
	case err != nil:
		return nil, nil, err
	case len(data) == 0:
		err = errors.New("the file is empty")
	case f.extension == nlExtension:
		m, err = nl.Decode(nl.Files{NL: data, Row: companion(files, ".row"), Col: companion(files, ".col")})
	case f.decode == nil:
		err = fmt.Errorf("%s files can be written but not read", f.extension)
	default:
		m, err = f.decode(data)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", label, err)
	}
	if m.Name == "" {
		m.Name = stem(filepath.Base(path))
	}
	return m, caveats(m, label, f), nil
}

func caveats(m *model.Model, label string, f format) (warnings []string) {
	for _, part := range m.Unsupported {
		if part == "indicator rows" {
			continue // the analysis reasons by their cases
		}
		warnings = append(warnings,
			fmt.Sprintf("%s: %s take no part in finding rows; a written %s file keeps them", label, model.PartName(part), f.extension))
	}
	for _, v := range m.Variables {
		if err := source.Crossed(v.Range()); err != nil {
			return append(warnings, fmt.Sprintf("%s: the model is infeasible; variable %.80q has %v", label, v.Name, err))
		}
	}
	return warnings
}

func companion(files []File, extension string) []byte {
	for _, file := range files[1:] {
		if strings.EqualFold(filepath.Ext(file.Path), extension) {
			return append([]byte{}, file.Data...) // not nil, even if the file is empty
		}
	}
	return nil
}

// signatures tell a format from how its file begins. Whatever matches none is tried as GAMS, which has no fixed start.
var signatures = []struct {
	extension string
	start     *regexp.Regexp
}{
	{nlExtension, regexp.MustCompile(`^\s*[gb]\d*[ \t\d]*(#|\n|\.|e-)`)},
	{".json", regexp.MustCompile(`^\s*(#.*\n\s*)*(\{|\[|//|/\*)`)},
	{".lp", regexp.MustCompile(`(?i)^\s*(\\|m(in|ax)(imi[sz]e|imum)?\s)`)},
}

func sniff(data []byte) string {
	const enough = 1 << 16
	text := source.Text(data[:min(len(data), enough)])
	for _, signature := range signatures {
		if signature.start.MatchString(text) {
			return signature.extension
		}
	}
	return ".gms"
}
