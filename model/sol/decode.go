package sol

import (
	"bytes"
	"errors"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model/internal/source"
)

// Decode reads a .sol file. A solver that has failed may give values that are NaN or infinite.
func Decode(data []byte) (*Solution, error) {
	if bytes.HasPrefix(data, []byte("\x06\x00\x00\x00binary")) {
		return nil, errors.New("the .sol file is binary; a solver writes text when its .nl file is text")
	}
	d := decoder{Cursor: source.Cursor{Text: source.Text(data)}}
	s := &Solution{Message: d.message(), Code: -1}
	d.values(s)
	for d.skipBlankLines(); !d.AtEnd(); d.skipBlankLines() {
		switch fields := strings.Fields(d.line()); {
		case len(fields) == 3 && fields[0] == "objno":
			s.Objective, s.Code = d.integer(fields[1]), d.integer(fields[2])
		case len(fields) == 6 && fields[0] == "suffix":
			s.Suffixes = append(s.Suffixes, d.suffix(s, fields[1:]))
		default:
			d.FailAt(d.lineStart, "expected objno or suffix")
		}
	}
	if d.Err != nil {
		return nil, d.Err
	}
	return s, s.check()
}

type decoder struct {
	source.Cursor
	lineStart int
}

func (d *decoder) skipBlankLines() { d.TakeWhile(func(c rune) bool { return c <= ' ' }) }

func (d *decoder) line() string {
	if d.lineStart = d.Pos; d.AtEnd() {
		d.Fail("the file ends too early; it is truncated")
	}
	line := d.TakeLine()
	d.Pos = min(d.Pos+1, len(d.Text))
	return strings.TrimSpace(line)
}

func (d *decoder) message() string {
	var lines []string
	for line := d.line(); line != "Options" && d.Err == nil; line = d.line() {
		if line = strings.TrimLeft(line, "\b"); line != "" { // backspaces erase what a solver printed already
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

func (d *decoder) integer(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		d.FailAt(d.lineStart, "expected a whole number, found %.20q", text)
	}
	return n
}

func (d *decoder) count(text string) int {
	n := d.integer(text)
	if n < 0 {
		d.FailAt(d.lineStart, "a count is negative")
	}
	return n
}

func (d *decoder) float(text string) float64 {
	value, err := strconv.ParseFloat(strings.Replace(strings.ToLower(text), "-nan", "nan", 1), 64)
	if err != nil {
		d.FailAt(d.lineStart, "expected a number, found %.20q", text)
	}
	return value
}

func (d *decoder) floats(count int) (values []float64) {
	for ; count > 0 && d.Err == nil; count-- {
		values = append(values, d.float(d.line()))
	}
	return values
}

func (d *decoder) values(s *Solution) {
	for count := d.count(d.line()); len(s.Options) < count && d.Err == nil; {
		if s.Options = append(s.Options, d.integer(d.line())); len(s.Options) == 2 && hasTolerance(s.Options) {
			count -= toleranceOptions
		}
	}
	var duals, primals int
	for _, count := range []*int{&s.Rows, &duals, &s.Variables, &primals} {
		*count = d.count(d.line())
	}
	if hasTolerance(s.Options) {
		s.Tolerance, _ = strconv.ParseFloat(d.line(), 64) // only an echo, on which nothing depends
	}
	s.Duals, s.Primals = d.floats(duals), d.floats(primals)
	if next := d.Peek(); duals == 0 && (next == '-' || source.IsDigit(next)) { // duals that were written but not declared
		if all := append(s.Primals, d.floats(s.Rows)...); d.Err == nil {
			s.Primals = all[s.Rows:]
		}
	}
}

// suffix reads a suffix whose first line has its kind, its size, two lengths, and the number of lines in its table.
func (d *decoder) suffix(s *Solution, head []string) Suffix {
	suffix := Suffix{Kind: d.count(head[0])}
	entries, tableLines := d.count(head[1]), d.count(head[4])
	suffix.Name = d.line()
	for ; tableLines > 0 && d.Err == nil; tableLines-- {
		suffix.Table = append(suffix.Table, d.line())
	}
	for ; entries > 0 && d.Err == nil; entries-- {
		index, value, _ := strings.Cut(strings.ReplaceAll(d.line(), "\t", " "), " ")
		e := Entry{d.count(index), d.float(strings.TrimSpace(value))}
		if suffix.On() == OnVariables && e.Index >= s.Variables {
			d.FailAt(d.lineStart, "the suffix has a value for variable %d of %d", e.Index+1, s.Variables)
		}
		suffix.Entries = append(suffix.Entries, e)
	}
	return suffix
}
