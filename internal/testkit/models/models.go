// Package models gives tests their models: from testdata, or from a few lines of text.
package models

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/shorthand"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Read returns testdata/NAME.json, or testdata/NAME if the name has another format's extension.
func Read(t testing.TB, name string) *model.Model {
	t.Helper()
	if extension := filepath.Ext(name); extension != ".nl" && extension != ".lp" {
		name += ".json"
	}
	m, _, err := modelfile.Read(filepath.Join(moduleRoot(t), "testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// moduleRoot returns the folder of go.mod. A test runs in its package's folder, which lies below that.
func moduleRoot(t testing.TB) string {
	t.Helper()
	folder, err := os.Getwd()
	for ; err == nil && folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, missing := os.Stat(filepath.Join(folder, "go.mod")); missing == nil {
			return folder
		}
	}
	t.Fatal("the test does not run inside the module", err)
	return ""
}

// Parse reads a model in shorthand. Lines are separated by semicolons or line ends. Beside rows and bounds, a line may
// be "min EXPRESSION", "binary NAMES" or "integer NAMES".
func Parse(t testing.TB, text string) *model.Model {
	t.Helper()
	var b shorthand.Builder
	for _, line := range strings.FieldsFunc(text, func(r rune) bool { return r == ';' || r == '\n' }) {
		var err error
		switch word, rest, _ := strings.Cut(strings.TrimSpace(line), " "); word {
		case "":
		case "min":
			b.Model.Objective = &model.Objective{Name: "cost"}
			b.Model.Objective.Expr, err = symbolic.Parse(rest, b.Scope)
		case "binary", "integer":
			for _, name := range strings.Fields(rest) {
				v, _ := b.Scope(name)
				b.Model.Variables[v.Index].Type = map[string]model.Type{"binary": model.Binary, "integer": model.Integer}[word]
			}
		default:
			err = b.Add(strings.TrimSpace(line))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return &b.Model
}

// Ledger returns an empty ledger for a model in shorthand.
func Ledger(t testing.TB, text string) *proof.Ledger {
	t.Helper()
	return proof.NewLedger(model.NewSystem(Parse(t, text)))
}

// Claim reads a relation among a ledger's variables.
func Claim(t testing.TB, l *proof.Ledger, text string) proof.Claim {
	t.Helper()
	claim, err := shorthand.Claim(l, text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return claim
}

// Poly reads an expression in a ledger's variables.
func Poly(t testing.TB, l *proof.Ledger, text string) symbolic.Poly {
	t.Helper()
	return Claim(t, l, text+" == 0").Poly
}

// Expect fails the test unless the facts state each of the relations, up to scale.
func Expect(t testing.TB, l *proof.Ledger, facts []proof.Fact, relations ...string) {
	t.Helper()
	for _, text := range relations {
		if !shorthand.States(l, facts, Claim(t, l, text)) {
			t.Errorf("%s is not among: %s", text, shorthand.Describe(l, facts))
		}
	}
}
