package rules

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/grcfind/grcfind/kb"
	"github.com/grcfind/grcfind/rules/internal/syntax"
)

// maxRules limits the rule files in one folder.
const maxRules = 1000

// Rule is one rule file.
type Rule struct {
	Name, Family string
	// Meaning says in a sentence what the rule's rows state.
	Meaning string
	// Test is "law", "convex", "supplement" or empty, and says when selection tests the rows.
	Test string
	// File is the rule's path. That of a built-in rule starts with "kb/".
	File string

	body    *syntax.Rule
	builtIn bool
}

// Set is a list of rules. It is safe for concurrent use.
type Set struct{ rules []*Rule }

// Rules returns the rules, the most specific first.
func (s *Set) Rules() []*Rule { return slices.Clone(s.rules) }

var builtIn = sync.OnceValues(func() (map[string]*Rule, error) {
	rules, err := readFolder(kb.Files, func(name string) string { return "kb/" + name })
	for _, rule := range rules {
		rule.builtIn = true
	}
	return rules, err
})

// Load returns the built-in rules and, unless dir is empty, those of the .yaml and .yml files under it. A rule there
// replaces the built-in one of its name.
func Load(dir string) (*Set, error) {
	rules, err := builtIn()
	if err != nil {
		return nil, err
	}
	if dir != "" {
		own, err := readOwn(dir)
		if err != nil {
			return nil, err
		}
		rules = maps.Clone(rules)
		maps.Copy(rules, own)
	}
	return &Set{slices.SortedFunc(maps.Values(rules), func(a, b *Rule) int {
		return cmp.Or(slices.Compare(b.specificity(), a.specificity()), strings.Compare(a.Name, b.Name))
	})}, nil
}

// specificity counts the rows, the terms and the guards that a rule asks for. A row that two rules find is reported
// under the one that asks more, in that order.
func (r *Rule) specificity() []int {
	terms := 0
	for _, p := range r.body.Match {
		if p.Site != nil {
			return nil // a network's rules come last
		} else if p.Has {
			terms++
		}
	}
	return []int{len(r.body.Match) - terms, terms, len(r.body.Where)}
}

func readOwn(dir string) (map[string]*Rule, error) {
	info, err := os.Stat(dir)
	if err != nil {
		return nil, fileError(dir, err)
	}
	if !info.IsDir() {
		return nil, fmt.Errorf("%s: expected a folder of rule files", dir)
	}
	rules, err := readFolder(os.DirFS(dir), func(name string) string {
		return filepath.Join(dir, filepath.FromSlash(name))
	})
	if err == nil && len(rules) == 0 {
		return nil, fmt.Errorf("%s: the folder holds no .yaml file", dir)
	}
	return rules, err
}

func readFolder(folder fs.FS, shown func(name string) string) (map[string]*Rule, error) {
	rules := map[string]*Rule{}
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fileError(shown(name), err)
		}
		hidden := name != "." && strings.HasPrefix(entry.Name(), ".")
		if hidden && entry.IsDir() {
			return fs.SkipDir
		}
		if extension := strings.ToLower(path.Ext(name)); hidden || entry.IsDir() || extension != ".yaml" &&
			extension != ".yml" {
			return nil
		}
		if len(rules) == maxRules {
			return fmt.Errorf("%s: a folder may hold at most %d rules", shown("."), maxRules)
		}
		body, err := readRule(folder, name)
		if err != nil {
			return fileError(shown(name), err)
		}
		if other := rules[body.Name]; other != nil {
			return fmt.Errorf("%s:%d: the name %q is taken by %s", shown(name), body.Line, body.Name, other.File)
		}
		rules[body.Name] = &Rule{
			Name: body.Name, Family: body.Family, Meaning: body.Meaning, Test: body.Test, File: shown(name), body: body,
		}
		return nil
	})
	return rules, err
}

func readRule(folder fs.FS, name string) (*syntax.Rule, error) {
	info, err := fs.Stat(folder, name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() { // opening a pipe would wait for ever
		return nil, errors.New("not a regular file")
	}
	file, err := folder.Open(name)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, syntax.MaxFileSize+1))
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	return syntax.Parse(data)
}

// fileError names the file once, and the line if it is known.
func fileError(file string, err error) error {
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		return fmt.Errorf("%s:%d: %s", file, fault.Line, fault.Message)
	}
	if fault, ok := errors.AsType[*fs.PathError](err); ok {
		err = fault.Err
	}
	return fmt.Errorf("%s: %w", file, err)
}
