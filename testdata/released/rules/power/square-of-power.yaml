version: 1
name: square-of-power
family: power
meaning: Doubling an exponent squares the power.
helps: ex4_1_5, ex4_1_6, ex8_1_4
kinds: {x: variable, r: constant}
match:
  - has x^r
  - has x^(2*r)
where: r > 1
define: power = x^r
using: sum-of-exponents(x, r, r)
derive: x^(2*r) == power^2
examples:
  - given: -5 <= x <= 5
    terms: x^4 - 3*x^2
    gives: [power == x^2, x^4 == power^2]
  - given: -5 <= x, y <= 5
    terms: x^4 - 3*y^2
    gives: nothing
