// Package work counts effort, so that a search stops at the same point on every machine.
package work

import (
	"context"

	"github.com/grcfind/grcfind/symbolic"
)

// pollEvery is the number of steps between looks at the context.
const pollEvery = 1 << 12

// Budget is a number of steps, each of which costs one Term.
type Budget struct {
	ctx               context.Context
	steps, left, poll int
}

// NewBudget returns a budget that also runs out when ctx ends.
func NewBudget(ctx context.Context, steps int) *Budget {
	return &Budget{ctx: ctx, steps: steps, left: steps}
}

// Spend takes steps from the budget, and reports whether the work may go on.
func (b *Budget) Spend(steps int) bool {
	b.left -= steps
	if b.poll -= steps; b.poll <= 0 {
		if b.poll = pollEvery; b.Cancelled() {
			b.left = -1
		}
	}
	return b.left >= 0
}

// Within runs do with at most the given steps, and charges what it spent.
func (b *Budget) Within(steps int, do func()) {
	reserve := max(0, b.left-steps)
	b.left -= reserve
	do()
	if !b.Cancelled() {
		b.left += reserve
	}
}

// Cancelled reports whether the context has ended.
func (b *Budget) Cancelled() bool { return b.ctx.Err() != nil }

// Exhausted reports whether the budget has run out.
func (b *Budget) Exhausted() bool { return b.left < 0 }

// Product returns the steps that multiplying two numbers takes. It is far slower once they outgrow a machine word.
func Product(a, b symbolic.Rat) int {
	const wordBits = 63
	if bits := a.BitLen() + b.BitLen(); bits > wordBits {
		return 16 + bits/8
	}
	return 1
}

// Spent returns the work of the steps so far.
func (b *Budget) Spent() int64 { return Term * int64(b.steps-b.left) }
