package proof

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/internal/textfile"
)

// Encode returns the certificate as JSON, with a line for each step and each row.
func (c *Certificate) Encode() ([]byte, error) {
	var failure error
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	compact := func(value any) string {
		line.Reset()
		failure = errors.Join(failure, encoder.Encode(value))
		return strings.TrimSuffix(line.String(), "\n")
	}
	var steps, rows []string
	for _, step := range c.Steps {
		steps = append(steps, "\n    "+compact(step))
	}
	for _, name := range slices.Sorted(maps.Keys(c.Rows)) {
		rows = append(rows, "\n    "+compact(name)+": "+compact(c.Rows[name]))
	}
	const layout = "{\n  \"version\": %d,\n  \"steps\": [%s\n  ],\n  \"rows\": {%s\n  }\n}\n"
	return fmt.Appendf(nil, layout, c.Version, strings.Join(steps, ","), strings.Join(rows, ",")), failure
}

// Decode reads a certificate from JSON. It does not check the proof.
func Decode(data []byte) (*Certificate, error) {
	var c Certificate
	if err := textfile.JSON(data, &c); err != nil {
		return nil, fmt.Errorf("the proof is not in the certificate format: %w", err)
	}
	return &c, nil
}
