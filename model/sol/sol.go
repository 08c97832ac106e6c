// Package sol reads and writes the text form of AMPL's .sol files, in which a solver returns its answer.
package sol

import (
	"fmt"
	"strconv"
	"strings"
)

// The first code of each range of outcomes. A range has a hundred codes.
const (
	Solved     = 0
	Infeasible = 200
	Unbounded  = 300
	Limit      = 400
	Failure    = 500
)

// Solution is the content of a .sol file. Values are in the order of the .nl file.
type Solution struct {
	Message         string
	Options         []int   // as on the first line of the .nl file
	Tolerance       float64 // counts only if the second option is 3
	Rows, Variables int
	Duals           []float64 // one a row, or none
	Primals         []float64 // one a variable, or none
	Objective       int       // which objective was solved for, from 0
	Code            int       // the outcome; -1 if the file gives none
	Suffixes        []Suffix
}

// Suffix is a set of further values, such as basis statuses.
type Suffix struct {
	Name    string
	Kind    int      // what Index counts, with RealValued added if it allows fractions
	Table   []string // lines that name the values
	Entries []Entry
}

// The kinds of suffix.
const (
	OnVariables, OnRows, OnObjectives, OnProblem = 0, 1, 2, 3
	RealValued                                   = 4
)

// On returns what the suffix's indices count.
func (s Suffix) On() int { return s.Kind % RealValued }

// Entry is one value of a suffix.
type Entry struct {
	Index int
	Value float64
}

// A tolerance follows the four counts if the second option is withTolerance. It counts as two further options.
const (
	withTolerance    = 3
	toleranceOptions = 2
)

func hasTolerance(options []int) bool { return len(options) > 1 && options[1] == withTolerance }

func (s *Solution) check() error {
	if len(s.Duals) != 0 && len(s.Duals) != s.Rows || len(s.Primals) != 0 && len(s.Primals) != s.Variables {
		return fmt.Errorf("%d duals and %d values do not fit %d rows and %d variables",
			len(s.Duals), len(s.Primals), s.Rows, s.Variables)
	}
	return nil
}

// Encode returns the text of a .sol file.
func Encode(s *Solution) ([]byte, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	out := appendMessage(nil, s.Message)
	options := s.Options
	if len(options) < 3 { // AMPL's reader wants at least three
		options = []int{1, 1, 0}
	}
	count := len(options)
	if hasTolerance(options) {
		count += toleranceOptions
	}
	out = fmt.Appendf(out, "\nOptions\n%d\n", count)
	for _, option := range options {
		out = fmt.Appendf(out, "%d\n", option)
	}
	out = fmt.Appendf(out, "%d\n%d\n%d\n%d\n", s.Rows, len(s.Duals), s.Variables, len(s.Primals))
	if hasTolerance(options) {
		out = appendValues(out, s.Tolerance)
	}
	out = appendValues(appendValues(out, s.Duals...), s.Primals...)
	out = fmt.Appendf(out, "objno %d %d\n", s.Objective, s.Code)
	for _, suffix := range s.Suffixes {
		out = suffix.appendTo(out)
	}
	return out, nil
}

// appendMessage leaves out the lines that would end the message early.
func appendMessage(out []byte, message string) []byte {
	for _, line := range strings.FieldsFunc(message, func(c rune) bool { return c == '\n' || c == '\r' }) {
		if word := strings.TrimSpace(line); word != "" && word != "Options" {
			out = append(append(out, line...), '\n')
		}
	}
	if len(out) == 0 {
		return []byte(" \n")
	}
	return out
}

func appendValues(out []byte, values ...float64) []byte {
	for _, value := range values {
		out = append(strconv.AppendFloat(out, value, 'g', -1, 64), '\n')
	}
	return out
}

// appendTo gives the lengths of the name and the table with a final zero byte, as C counts them.
func (s Suffix) appendTo(out []byte) []byte {
	table := ""
	if len(s.Table) > 0 {
		table = strings.Join(s.Table, "\n") + "\n"
	}
	out = fmt.Appendf(out, "suffix %d %d %d %d %d\n%s\n%s",
		s.Kind, len(s.Entries), len(s.Name)+1, len(table), len(s.Table), s.Name, table)
	for _, e := range s.Entries {
		if s.Kind&RealValued == 0 {
			out = fmt.Appendf(out, "%d %.0f\n", e.Index, e.Value)
		} else {
			out = appendValues(fmt.Appendf(out, "%d ", e.Index), e.Value)
		}
	}
	return out
}
