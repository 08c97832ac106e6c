version: 1
name: power-cone
family: power
meaning: A power of a variable is the geometric mean of two powers that lie evenly on either side of it.
helps: ex4_1_4, ex4_1_6, mathopt5_8
kinds: {x: variable, r: constant, s: constant}
let:
  mean: (r + s)/2
match:
  - has x^r
  - has x^s
  - has x^mean
where: [r > 1, s > 1, s > r, x^r >= 0, x^s >= 0]
define: [low = x^r, middle = x^mean, high = x^s]
using:
  - sum-of-exponents(x, r, s)
  - sum-of-exponents(x, mean, mean)
derive: middle^2 <= low*high
examples:
  - given: -5 <= x <= 5
    terms: x^4 - 4*x^3 + 4*x^2
    gives: [low == x^2, middle == x^3, high == x^4, middle^2 <= low*high]
  - given: -5 <= x <= 5
    terms: x^3 + x^4 + x^5
    gives: nothing
