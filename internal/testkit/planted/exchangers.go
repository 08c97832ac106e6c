package planted

import "fmt"

// means are the usual means of two approaches. The others are no means, or exceed the arithmetic one.
var (
	means = []string{
		"(%[1]s*%[2]s*(%[1]s + %[2]s)/2)^(1/3)", "((%[1]s*%[2]s*(%[1]s + %[2]s)/2 + 1e-6)^0.33333 + 1e-6)",
		"(2/3*sqrt(%[1]s*%[2]s) + (%[1]s + %[2]s)/6)", "((%[1]s + %[2]s)/2)",
		"((%[1]s - %[2]s)/log(%[1]s/%[2]s))", "((%[1]s - %[2]s)/(log(%[1]s) - log(%[2]s)))",
		"(((%[1]s^0.3275 + %[2]s^0.3275)/2)^(1/0.3275))",
	}
	falseMeans = []string{
		poleMean, "sqrt((%[1]s^2 + %[2]s^2)/2)", "((%[1]s^3 + %[2]s^3)/2)^(1/3)",
		"(%[1]s^2*%[2]s + 3*%[1]s*%[2]s^2)^(1/3)",
	}
)

// poleMean is the logarithmic mean with a small number in the wrong place. It is infinite where the approaches differ
// by that.
const poleMean = "((%[1]s - %[2]s)/log(%[1]s/(%[2]s + 0.5)))"

// exchangers is a network of two stages, with a cooler or a heater at the end of each stream. Near misses lose heat, or
// have a false mean.
func exchangers(b *builder) {
	const stages = 2
	hots, colds := b.count(1, 2), b.count(1, 2)
	type match struct {
		hot, cold, stage int
		load, on         string
	}
	var matches []match
	var costs []string
	loads := make([][stages][]string, hots+colds)
	for k := range hots * colds * stages {
		m := match{hot: k / stages % hots, cold: hots + k/stages/hots, stage: k % stages, on: b.binary(!b.oneIn(3))}
		value := "0"
		if !b.isZero(m.on) {
			value = b.number(20, 120)
		}
		m.load = b.variable("q", value, 0, 600)
		b.nonpositive(m.load + " - 600*" + m.on)
		received := m.load
		if b.spoil() {
			received = "0.9*" + received
		}
		loads[m.hot][m.stage] = append(loads[m.hot][m.stage], m.load)
		loads[m.cold][m.stage] = append(loads[m.cold][m.stage], received)
		matches, costs = append(matches, m), append(costs, "5*"+m.on)
	}
	temperatures := make([][stages + 1]string, hots+colds)
	for s := range temperatures {
		capacity, at, step, inlet := fmt.Sprint(b.count(5, 10)), 0, 1, b.number(500, 520)
		if s >= hots {
			capacity, at, step, inlet = "(-"+capacity+")", stages, -1, b.number(260, 280)
		}
		temperatures[s][at] = inlet
		for range stages {
			moved := sum(loads[s][min(at, at+step)]...)
			temperatures[s][at+step] = b.variable("t", temperatures[s][at]+" - "+moved+"/"+capacity, 260, 520)
			b.equate(product(capacity, sum(temperatures[s][at], "-"+temperatures[s][at+step])), moved)
			at += step
		}
		price := b.number(0.5, 1)
		utility := b.define("u", product(capacity, sum(temperatures[s][at], "-390")), 0, 1300)
		costs = append(costs, product(price, utility))
	}
	mean, form, power := means[b.IntN(len(means))], b.IntN(3), []string{"1", "0.6"}[b.IntN(2)]
	if b.spoil() {
		mean = falseMeans[b.IntN(len(falseMeans))]
	}
	for _, m := range matches {
		var gaps, approaches [2]string
		for end := range gaps {
			gaps[end] = sum(temperatures[m.hot][m.stage+end], "-"+temperatures[m.cold][m.stage+end])
		}
		values := [2]string{gaps[0], gaps[1] + " - 0.505"} // a logarithmic mean needs them to differ
		if mean == poleMean {
			values = [2]string{"50.51", "50"}
		}
		for end := range gaps {
			approaches[end] = b.variable("dt", values[end], 10, 260)
			b.nonpositive(approaches[end] + " - " + gaps[end] + " - 300*(1 - " + m.on + ")")
		}
		area := b.area(m.load, fmt.Sprintf(mean, approaches[0], approaches[1]), form)
		costs = append(costs, fmt.Sprintf("40*(%s)^%s", area, power))
	}
	b.minimise(sum(costs...))
}

// area returns load/mean as a term, as a variable that equals it, or as one that a product holds up.
func (b *builder) area(load, mean string, form int) string {
	switch form {
	case 0:
		return load + "/" + mean + " + 1e-6"
	case 1:
		return b.define("A", load+"/"+mean, 0, 100)
	}
	mean = b.define("m", mean, 1, 300)
	area := b.variable("A", "1.000001*"+load+"/"+mean, 0, 100)
	b.nonpositive(load + " - " + product(area, mean))
	return area
}
