package local

import "slices"

const (
	// nearlyWhole is the distance from a whole number within which a dive fixes a variable without a second look.
	nearlyWhole = 0.01
	// diveSolves bounds the relaxed solves of one dive, and diveBatch is the share of its fractional variables that
	// each fixes.
	diveSolves, diveBatch = 30, 0.2
	// switchOn is the chance that a dive sets a fractional binary to 1, whichever value is nearer.
	switchOn = 0.7
	// A dive for a first point that has had at most mostSetbacks infeasible solves may go on up to mostDiveWork.
	mostSetbacks, mostDiveWork = 2, 1e10
)

// dive solves with the integers relaxed, fixes a few of them, and repeats. After a batch that leaves no feasible
// point, it fixes just the first of the batch, and if that fails too, takes its other value.
func (r *run) dive(start []float64) {
	defer r.box.Undo(r.box.Mark())
	x, _ := r.minimiseWithin(relaxedViolation, start, guiding)
	r.roundEitherWay(x)
	// A dive that is given up has gained nothing. So while there is no point, one that seldom fails may finish.
	moved, setbacks := false, 0
	mayGoOn := func() bool {
		isPromising := r.lacksPoint() && setbacks <= mostSetbacks && r.ctx.Err() == nil
		return r.mayGoOn() || isPromising && moved && r.Work()-r.begun < mostDiveWork
	}
	for solves, failures := 0, 0; solves < diveSolves && failures <= 2 && mayGoOn(); solves++ {
		batch := slices.DeleteFunc(r.openIntegers(x), func(j int) bool { return fraction(x[j]) <= nearlyWhole })
		if len(batch) == 0 {
			break
		}
		mark := r.box.Mark()
		if failures == 0 && diveBatch*float64(len(batch)) < 1 {
			failures = 1 // the batch is a single variable already
		}
		if !r.fixBatch(batch, x, failures) {
			break
		}
		if result := r.minimise(x, guiding); result.Violation <= relaxedViolation {
			x, failures, moved = result.X, 0, true
		} else {
			r.box.Undo(mark)
			failures++
			setbacks++
		}
	}
	if moved {
		r.roundEitherWay(x)
	}
}

func (r *run) fixBatch(fractional []int, x []float64, failures int) bool {
	size := 1
	if failures == 0 {
		size += int(diveBatch * float64(len(fractional)))
	}
	for _, j := range fractional[:size] {
		choices := r.choices(j, x[j])
		if bounds := r.box.Variables()[j]; bounds.Hi-bounds.Lo == 1 && r.random.Float64() < switchOn {
			choices = [2]float64{bounds.Hi, bounds.Lo}
		}
		if failures == 2 {
			choices[0], choices[1] = choices[1], choices[0]
		}
		if !r.fix(j, choices[0]) && !r.fix(j, choices[1]) {
			return false
		}
	}
	return true
}
