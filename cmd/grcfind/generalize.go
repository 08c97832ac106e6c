package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model/snippet"
	"github.com/grcfind/grcfind/report"
)

// quickProof is the size in bytes of a proof that can be checked twice more in about a tenth of a second.
const quickProof = 1 << 19

// generalize finds out how far the rows hold: always if that is quick, and else only for a view that dwells on them.
func (f *analysisFlags) generalize(ctx context.Context, a *grcfind.Analysis) error {
	if len(a.Proof) > quickProof && !f.all && f.snippet+f.snippetFile == "" && f.html == "" {
		return nil
	}
	var mutable *grcfind.Mutable
	if f.mutable != "" {
		text, err := os.ReadFile(f.mutable)
		if err == nil {
			err = json.Unmarshal(text, &mutable)
		}
		if err != nil {
			return fmt.Errorf("--mutable: %w", err)
		}
	}
	if err := grcfind.Generalize(ctx, a, mutable); ctx.Err() == nil {
		return err
	}
	return nil
}

// annotatedSnippet returns the kept rows as source text, with comments on how far they hold.
func annotatedSnippet(language string, a *grcfind.Analysis) (string, error) {
	byName := map[string]grcfind.Candidate{}
	for _, c := range a.Constraints {
		byName[c.Name] = c
	}
	return snippet.Annotated(language, a.Original, a.Strengthened, func(names []string) string {
		rows := make([]grcfind.Candidate, len(names))
		for i, name := range names {
			rows[i] = byName[name]
		}
		return report.Reach(rows)
	})
}
