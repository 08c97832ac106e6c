// Package naming checks names, makes up missing ones, and carries them through formats that cannot spell them.
package naming

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/grcfind/grcfind/internal/textfile"
	"github.com/grcfind/grcfind/model"
)

// Check refuses a name that would not survive on a line of its own.
func Check(name string) error {
	switch {
	case name == "":
		return errors.New("a name is empty")
	case !textfile.IsText([]byte(name)):
		return fmt.Errorf("the name %.80q %s", name, textfile.Advice)
	case strings.ContainsFunc(name, isHidden):
		return fmt.Errorf("the name %.80q holds a control character", name)
	case strings.TrimSpace(name) != name:
		return fmt.Errorf("the name %.80q begins or ends with a space", name)
	}
	return nil
}

// CheckIfGiven is Check for a name that may be missing.
func CheckIfGiven(name string) error {
	if name == "" {
		return nil
	}
	return Check(name)
}

func isHidden(c rune) bool {
	return unicode.IsControl(c) || c == '\u2028' || c == '\u2029' || c == '\ufeff'
}

// Set is the names of one kind.
type Set map[string]bool

// Add records a name that must be well formed and new.
func (s Set) Add(name string) error {
	if s[name] {
		return fmt.Errorf("the name %.80q is used twice", name)
	}
	s[name] = true
	return Check(name)
}

// Fresh records and returns wish, with a number appended if it is taken.
func (s Set) Fresh(wish string) string {
	name := wish
	for n := 2; s[name]; n++ {
		name = wish + "_" + strconv.Itoa(n)
	}
	s[name] = true
	return name
}

// CheckModel refuses a model whose names a reader would refuse.
func CheckModel(m *model.Model) error {
	variables, rows := make(Set, len(m.Variables)), make(Set, len(m.Constraints))
	for i, v := range m.Variables {
		if err := variables.Add(v.Name); err != nil {
			return fmt.Errorf("variable %d: %w", i+1, err)
		}
	}
	for i, c := range m.Constraints {
		if err := rows.Add(c.Name); err != nil {
			return fmt.Errorf("row %d: %w", i+1, err)
		}
	}
	if m.Objective != nil {
		return CheckIfGiven(m.Objective.Name)
	}
	return nil
}

// CheckPortable is CheckModel for a format that has no place for the model's opaque parts, nor for the given ones of
// its conditions.
func CheckPortable(m *model.Model, lost model.Conditions) error {
	if len(m.Opaque) > 0 {
		return fmt.Errorf("this format would lose the model's %s; keep the format that it came in", m.Opaque[0].Kind)
	}
	if kinds := lost.Kinds(); len(kinds) > 0 {
		return fmt.Errorf("this format would lose the model's %s; write .json, or keep the format that it came in", kinds[0])
	}
	return CheckModel(m)
}

// OfRows returns the names of the rows, in order.
func OfRows(rows []model.Constraint) []string {
	names := make([]string, len(rows))
	for i, row := range rows {
		names[i] = row.Name
	}
	return names
}

// Distinguish numbers each repetition of a name, and gives each empty one the name that fallback proposes for its
// place.
func Distinguish(names []string, fallback func(place int) string) {
	taken, repeats := make(Set, len(names)), map[string]int{}
	var pending []int
	for i, name := range names {
		if name == "" || taken[name] {
			pending = append(pending, i)
		}
		taken[name] = true
	}
	for _, i := range pending {
		if name := names[i]; name == "" {
			names[i] = taken.Fresh(fallback(i))
		} else {
			repeats[name]++
			names[i] = taken.Fresh(name + "_" + strconv.Itoa(repeats[name]+1))
		}
	}
}
