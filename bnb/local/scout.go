package local

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/parallel"
)

// SearchDuring runs step, and searches on another goroutine until that returns. It calls better there with each better
// point.
func (s *Searcher) SearchDuring(ctx context.Context, step func(), better func(Point)) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	parallel.Run(ctx, 2, func(ctx context.Context, id int) {
		if id == 0 {
			defer stop()
			step()
			return
		}
		for best, before := math.Inf(1), int64(-1); ctx.Err() == nil && s.Work() > before; {
			before = s.Work()
			if point, found := s.Search(ctx, nil, nil, nil, 1); found && point.Objective < best {
				best = point.Objective
				better(point)
			}
		}
	})
}
