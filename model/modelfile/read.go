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
	"github.com/grcfind/grcfind/model/gams"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/model/nl"
)

// MaxFileSize limits a model file, in bytes.
const MaxFileSize = 256 << 20

// Read reads a model file, and the files of names among its Sources. The path "-" is standard input, whose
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
		data, err := ReadFile(name)
		if err == nil {
			files = append(files, File{Path: name, Data: data})
		} else if i == 0 || !errors.Is(err, fs.ErrNotExist) {
			return nil, nil, err
		}
	}
	return Decode(files...)
}

// Readings returns the model at path under each set of names that a run may have seen: as Read gives it and, for a GAMS
// file beside a dictionary, under its own identifiers too.
func Readings(path string) ([]*model.Model, error) {
	named, _, err := Read(path)
	if err != nil || extensionOf(path) != gamsExtension || !exists(Sources(path)[1]) {
		return []*model.Model{named}, err
	}
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	bare, _, err := Decode(File{Path: path, Data: data})
	return []*model.Model{named, bare}, err
}

// dictionaryName is the file in which GAMS Convert lists the names of the model that it wrote.
const dictionaryName = "dict.txt"

// Sources returns the paths that Read looks at: path itself, then the files of names, which need not exist. Those are
// .row and .col for .nl, and dict.txt for .gms.
func Sources(path string) []string {
	if extensionOf(path) == gamsExtension {
		return []string{path, filepath.Join(filepath.Dir(path), dictionaryName)}
	}
	return Targets(path)
}

// Targets returns the paths that Write may replace: path itself, then for .nl its .row and .col.
func Targets(path string) []string {
	paths := []string{path}
	if extensionOf(path) != nlExtension {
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

// ReadFile returns the content of a file of at most MaxFileSize. An error begins with the path.
func ReadFile(path string) (data []byte, err error) {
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

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MB", MaxFileSize>>20)

func readLimited(file *os.File) ([]byte, error) {
	if info, err := file.Stat(); err == nil && info.Size() > MaxFileSize {
		return nil, errTooLarge
	}
	return readAll(file)
}

func readAll(reader io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(reader, MaxFileSize+1))
	if len(data) > MaxFileSize {
		return nil, errTooLarge
	}
	return data, err
}

// Decode is Read for files in memory, such as those that Encode returns. The first is the model.
func Decode(files ...File) (m *model.Model, warnings []string, err error) {
	if len(files) == 0 {
		return nil, nil, errors.New("no model file")
	}
	path, label := files[0].Path, files[0].Path
	data, unzipErr := unzip(files[0].Data)
	if path == "-" {
		label, path = "standard input", "model"+sniff(data)
	}
	f, err := formatOf(path)
	switch dictionary := companion(files, filepath.Ext(dictionaryName)); {
	case err != nil:
		return nil, nil, err
	case unzipErr != nil:
		err = unzipErr
	case len(data) == 0:
		err = errors.New("the file is empty")
	case f.extension == nlExtension:
		m, err = nl.Decode(nl.Files{NL: data, Row: companion(files, ".row"), Col: companion(files, ".col")})
	case f.extension == gamsExtension && dictionary != nil:
		if m, err = gams.DecodeWithNames(data, dictionary); errors.Is(err, gams.ErrOtherDictionary) {
			warnings = []string{fmt.Sprintf("%s: the names in %s are not used: %v", label, dictionaryName, err)}
			m, err = f.decode(data)
		}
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
	return m, append(warnings, caveats(m, label)...), nil
}

func caveats(m *model.Model, label string) (warnings []string) {
	for _, part := range m.SpecialParts() {
		if part == model.IndicatorRows {
			continue // the analysis reasons by their cases
		}
		role := "take no part in finding rows"
		if part == model.SOSSets {
			role += ", unless their members are choices that add up to 1"
		}
		warnings = append(warnings, fmt.Sprintf("%s: %s %s; a written file keeps them", label, part, role))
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
	{".mps", regexp.MustCompile(`^(\*.*\n|\s*\n)*(NAME|ROWS|OBJSENSE)\s`)},
	{".osil", regexp.MustCompile(`^\s*<`)},
}

func sniff(data []byte) string {
	const enough = 1 << 16
	text := source.Text(data[:min(len(data), enough)])
	for _, signature := range signatures {
		if signature.start.MatchString(text) {
			return signature.extension
		}
	}
	return gamsExtension
}
