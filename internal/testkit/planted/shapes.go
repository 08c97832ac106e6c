package planted

import "fmt"

// ruleShapes spell the terms that the rules on functions look for, in three variables and a positive constant.
var ruleShapes = []string{
	"%[1]s*log(%[1]s/(%[1]s + %[2]s))", "%[1]s*log(%[1]s/%[2]s)", "%[1]s*log(%[1]s) - %[1]s*log(%[4]s*%[1]s + %[2]s)",
	"(%[1]s + %[2]s)*log(%[1]s + %[2]s)", "%[2]s*exp(-%[4]s*%[1]s/%[2]s)", "%[2]s*exp(%[1]s/%[2]s)",
	"1/(exp(%[4]s*%[1]s - %[2]s) + 1)", "%[1]s^2 - %[4]s*%[1]s^3 + %[1]s^4", "%[1]s^6 - %[4]s*%[1]s^3",
	"%[1]s^1.5 - %[1]s^2.5 + %[1]s^3.5", "%[1]s/(%[4]s*%[1]s + %[2]s)", "-%[1]s*%[2]s", "%[1]s^0.6*%[2]s^(-1.5)",
	"%[1]s^2/%[2]s", "%[1]s^2*%[2]s^0.5/%[3]s", "sin(%[1]s - %[2]s)*cos(%[1]s - %[2]s)",
	"%[4]s*sin(%[1]s)^2 + cos(%[1]s)^2",
}

// convexShapes spell the wholes that the relaxation looks for, and some that only look like them.
var convexShapes = []string{
	"%[1]s^0.3*%[2]s^0.7", "%[1]s^0.3*%[2]s^0.4*%[3]s^0.5", "%[1]s^3/%[2]s^2", "%[4]s/(%[1]s*%[2]s^0.5)",
	"%[1]s*%[2]s^2 - %[4]s*%[3]s^3", "(%[1]s*%[2]s*(%[1]s + %[2]s)/2)^(1/3)",
	"(%[3]s/(%[1]s*%[2]s*(%[1]s + %[2]s)/2)^(1/3))^0.6", "(%[1]s - %[2]s)/log(%[1]s/%[2]s)",
	"%[3]s*log((%[1]s - 4)/(%[2]s - 5))/(%[1]s - %[2]s + 1)", "(%[1]s - %[2]s)/(log(%[2]s) - log(%[1]s))",
	"(%[1]s - %[2]s)/log(%[4]s*%[1]s/%[2]s)", "(%[2]s + 0.01)*log(1 + %[1]s/(%[2]s + 0.01))",
	"%[2]s*((%[1]s/%[2]s - 1)^2 - %[4]s*%[3]s/%[2]s + exp(%[3]s/%[2]s - 3))", "%[1]s*log(%[4]s*%[1]s/%[2]s)",
	"exp(%[1]s^2 - %[2]s)", "sqrt(%[1]s^2 - %[2]s + 3)", "max(%[1]s^2, %[2]s*%[3]s)", "%[1]s*exp(-%[4]s*%[1]s)",
	"(1 - exp(-%[1]s))/%[1]s", "%[1]s*abs(%[1]s) - %[4]s*%[1]s^3", "exp(-%[4]s/%[1]s)",
	"sin(%[1]s)*%[1]s + cos(2*%[1]s)", "%[1]s^%[1]s",
	"%[1]s^4 + %[2]s^4 - %[4]s*%[1]s*%[2]s^2",
}

// shapes has rows of the given shapes. A near miss has boxes that reach zero or pass it, where their guards fail.
func shapes(b *builder, texts []string) {
	for range 3 {
		switch {
		case b.spoil():
			b.draw("x", -2, 3)
		case b.spoil():
			b.variable("x", b.number(0, 0.02), 0, 3)
		default:
			b.draw("x", 0.1, 3)
		}
	}
	shape := func() string {
		for {
			order, v := b.Perm(3), b.model.Variables
			x, y, z := v[order[0]].Name, v[order[1]].Name, v[order[2]].Name
			text := fmt.Sprintf(texts[b.IntN(len(texts))], x, y, z, b.number(0.5, 2))
			if b.isTame(text) {
				return sum(text)
			}
		}
	}
	first := shape()
	b.atMost(first, b.number(0, 0.5))
	if b.oneIn(4) {
		b.define("w", first, -50, 50)
		b.define("w", first, -50, 50)
	}
	if b.oneIn(2) {
		b.pin(sum(b.anyVariable(), product(b.number(0.5, 2), b.anyVariable())))
	}
	b.minimise(sum(shape(), product(b.number(-2, 2), shape()), product(b.number(-2, 2), b.anyVariable())))
}

// queue shares a demand among servers that may be closed. An open one has the queue load/(rate - load).
func queue(b *builder) {
	var loads, costs []string
	for range b.count(2, 3) {
		on, rate := b.IntN(2), b.number(2, 4)
		open, most := b.whole(on, 0, 1), product("0.9", rate)
		if b.spoil() {
			most = product("1.5", rate)
		}
		leak := "0"
		if b.spoil() {
			leak = b.number(0, 0.5)
		}
		load := b.variable("f", sum(product(fmt.Sprint(on), b.number(0, 1.2)), leak), 0, 6)
		length := b.variable("q", product(fmt.Sprint(on), load, "4"), 0, 20)
		if b.oneIn(2) {
			b.atMost(load+" - "+most+"*"+open, sum(most+"*"+open+" - "+load, leak))
			wait := fmt.Sprintf("%[1]s*%[2]s + %[1]s*%[3]s - %[4]s*%[2]s*%[3]s", load, length, open, rate)
			b.atMost(wait, "-"+sum(wait)+" + 40*"+leak)
		} else {
			b.atMost(load+" - 6*"+open, sum("6*"+open+" - "+load, leak))
			costs = append(costs, load+"^2", "-3*log(1 + "+load+")")
		}
		loads, costs = append(loads, load), append(costs, product(b.number(0, 5), open), length)
	}
	b.pin(sum(loads...))
	if demand := sum(loads...); !b.isZero(demand) && b.oneIn(2) { // shares that no row adds up
		total := b.define("f", demand, 0.001, 10)
		for _, load := range loads {
			b.equate(load, product(b.variable("s", load+"/"+total, 0, 1), total))
		}
	}
	b.minimise(sum(costs...))
}
