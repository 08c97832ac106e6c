// Package pointfile writes the best point of a search, and reads a point to start from.
package pointfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/atomicfile"
	"github.com/grcfind/grcfind/internal/textfile"
	"github.com/grcfind/grcfind/report"
)

// Write replaces the file, whole or not at all.
func Write(path string, point grcfind.Incumbent) error {
	var text bytes.Buffer
	if err := report.IncumbentJSON(&text, point); err != nil {
		return err
	}
	return atomicfile.Write(atomicfile.File{Path: path, Data: text.Bytes()})
}

// Read returns the values in a file that Write made, in the JSON of solve or analyze, or in a plain JSON object of
// names and numbers.
func Read(path string) (map[string]float64, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	values, err := decode(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return values, nil
}

func decode(text []byte) (map[string]float64, error) {
	var fields map[string]json.RawMessage
	err := textfile.JSON(text, &fields)
	if err != nil {
		return nil, fmt.Errorf(`a start must be a JSON object, such as {"x": 1.5}: %w`, err)
	}
	if fields, err = pointIn(fields); err != nil {
		return nil, err
	}
	if len(fields) == 0 {
		return nil, errors.New("it holds no point")
	}
	values := make(map[string]float64, len(fields))
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		var value *float64
		if json.Unmarshal(fields[name], &value) != nil || value == nil {
			return nil, fmt.Errorf("the value of %q is not a number", name)
		}
		values[name] = *value
	}
	return values, nil
}

// pointIn returns the point within a result, or the fields themselves if they are no result's.
func pointIn(fields map[string]json.RawMessage) (point map[string]json.RawMessage, err error) {
	isResult := bytes.HasPrefix(fields["model"], []byte(`"`))
	for _, key := range []string{"solution", "start"} {
		if point == nil && json.Unmarshal(fields[key], &point) == nil {
			isResult = true
		}
	}
	if !isResult {
		return fields, nil
	}
	if version := string(fields["version"]); version != "" && version != fmt.Sprint(grcfind.ResultVersion) {
		return nil, fmt.Errorf("version %.20q is unknown; this grcfind reads version %d", version, grcfind.ResultVersion)
	}
	return point, nil
}
