package nl

import (
	"errors"
	"fmt"
	"hash/crc32"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
)

// sealPrefix starts the comment, on the first line of a file that we write, that holds the checksums of its .row
// and .col files. Name files left over from another run are then told from the right ones.
const sealPrefix = "# grcfind names "

func nameFile(names []string) []byte {
	var out []byte
	for _, name := range names {
		out = append(append(out, name...), '\n')
	}
	return out
}

func checksum(nameFile []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(nameFile)) }

func (d *decoder) applyNames(files Files) error {
	rowSeal, colSeal, _ := strings.Cut(strings.TrimSpace(d.seal), " ")
	// AMPL lists the defined variables after the others.
	columns, err := readNames(files.Col, colSeal, d.variables, d.variables+d.definedCount())
	if err == nil {
		err = assign(columns, "x", d.variables, func(i int) *string { return &d.vars[i].Name })
	}
	if err != nil {
		return fmt.Errorf("its .col file: %w", err)
	}
	// SCIP names an objective even if there is none.
	rows, err := readNames(files.Row, rowSeal, d.rows+d.logical+d.objectives, d.rows+d.logical+max(d.objectives, 1))
	if err == nil {
		err = d.applyRowNames(rows)
	}
	if err != nil {
		return fmt.Errorf("its .row file: %w", err)
	}
	return nil
}

// applyRowNames names the rows, the logical rows and the objectives, which a .row file lists in this order.
func (d *decoder) applyRowNames(names []string) error {
	rows := d.rows + d.logical
	if names != nil {
		naming.Distinguish(names[:rows], nil) // SCIP repeats names; none is empty
	}
	for i := range d.goals {
		switch {
		case names != nil:
			d.goals[i].Name = names[rows+i]
		case i > 0:
			d.goals[i].Name = "obj" + strconv.Itoa(i+1)
		}
	}
	return assign(names, "c", rows, func(i int) *string {
		if i < d.rows {
			return &d.constraints[i].Name
		}
		return &d.extras.logical[i-d.rows].Name
	})
}

func assign(names []string, prefix string, count int, slot func(int) *string) error {
	taken := make(naming.Set, len(names))
	for i := range count {
		if names == nil {
			*slot(i) = prefix + strconv.Itoa(i+1)
		} else if err := taken.Add(names[i]); err != nil {
			return fmt.Errorf("name %d: %w", i+1, err)
		} else {
			*slot(i) = names[i]
		}
	}
	return nil
}

// readNames returns nil if there is no file.
func readNames(data []byte, seal string, count, otherCount int) ([]string, error) {
	if data == nil {
		return nil, nil
	}
	names := []string{}
	for line := range strings.Lines(source.Text(data)) {
		if name := strings.TrimSpace(line); name != "" {
			if err := naming.Check(name); err != nil {
				return nil, fmt.Errorf("name %d: %w", len(names)+1, err)
			}
			names = append(names, name)
		}
		if len(names) > source.MaxItems {
			return nil, fmt.Errorf("it has more than the limit of %d names", source.MaxItems)
		}
	}
	switch {
	case len(names) != count && len(names) != otherCount:
		return nil, fmt.Errorf("it has %d names where the model needs %d; it belongs to another model", len(names), count)
	case seal != "" && seal != checksum(nameFile(names)):
		return nil, errors.New("it is not the one that was written with this model; " +
			"write the model again, or remove the file")
	}
	return names, nil
}
