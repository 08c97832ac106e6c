package gams

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
)

// convertStamp is the header of Convert's files, with the time up to the minute.
var convertStamp = regexp.MustCompile(`written by GAMS Convert at (\S+ \d+:\d+)`)

// ErrOtherDictionary says that a dictionary does not belong to a model.
var ErrOtherDictionary = errors.New("it was written for another model")

// DecodeWithNames is Decode for a file by GAMS Convert, with the names in the dict.txt of the same run. It ignores the
// dictionary if Convert did not write the model.
func DecodeWithNames(data, dictionary []byte) (*model.Model, error) {
	const headerSize = 1024
	stamp := convertStamp.FindStringSubmatch(source.Text(data[:min(len(data), headerSize)]))
	m, err := Decode(data)
	if err != nil || stamp == nil {
		return m, err
	}
	text := source.Text(dictionary)
	names, x := readDictionary(text), m.Extras.(*extras)
	if other := convertStamp.FindStringSubmatch(text); other != nil && other[1] != stamp[1] ||
		len(names[naming.Variable]) != len(m.Variables) || len(names[naming.Row]) != len(m.Constraints) {
		return nil, ErrOtherDictionary
	}
	if err := dialect.RestoreNames(m, names, &x.Spelling); err != nil {
		return nil, fmt.Errorf("its dictionary: %w", err)
	}
	return m, nil
}

var dictionaryHeading = regexp.MustCompile(`^(Equations|Variables) \d+ to \d+$`)

// readDictionary reads the lines "x17  flow(a,b)" under the headings "Equations 1 to 9" and "Variables 1 to 20".
func readDictionary(text string) naming.Table {
	names := naming.Table{naming.Row: {}, naming.Variable: {}}
	var section map[string]string
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if heading := dictionaryHeading.FindStringSubmatch(line); heading != nil {
			section = names[map[string]naming.Kind{"Equations": naming.Row, "Variables": naming.Variable}[heading[1]]]
		} else if identifier, name, found := strings.Cut(line, " "); found && section != nil {
			section[identifier] = strings.TrimSpace(name)
		}
	}
	return names
}
