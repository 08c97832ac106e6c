package proof

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/model"
)

// Surviving replays a certificate about a weaker model than its own, one that lacks some rows or bounds, and passes
// over each step that then fails. It returns the ledger, and the added rows that are still proved.
func Surviving(ctx context.Context, weaker *model.Model, certificate *Certificate) (*Ledger, map[string]bool, error) {
	l, err := Replay(weaker, &Certificate{Version: certificate.Version})
	if err != nil {
		return nil, nil, err
	}
	failed := map[Fact]bool{}
	hasFailed := func(f Fact) bool { return failed[f] }
	for i, stored := range certificate.Steps {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		stored.Bounds = slices.DeleteFunc(slices.Clone(stored.Bounds), hasFailed) // the check may do without them
		if slices.ContainsFunc(stored.Premises, hasFailed) || l.replay(stored) != nil {
			failed[Fact(i+1)] = true
			l.record(&entry{}) // it keeps the numbers in step, and holds in no case
		}
	}
	rows := map[string]bool{}
	for name, facts := range certificate.Rows {
		rows[name] = !slices.ContainsFunc(facts, hasFailed)
	}
	return l, rows, nil
}
