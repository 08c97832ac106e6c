version: 1
name: common-decay
family: exponential
meaning: Of two exponentials in one argument, each is a power of the other.
helps: Example 2
symmetric: true
kinds: {r: constant, s: constant}
match:
  - has exp(a)
  - has exp(r*a + s)
where: abs(r) <= 1
using:
  - exp-of-sum(r*a, s)
  - exp-of-multiple(a, r)
derive: exp(r*a + s) == exp(s)*exp(a)^r
examples:
  - given: [A == exp(-0.05*t), B == exp(-0.04*t), 0 <= t <= 100, 0 <= A <= 1]
    gives: B == A^0.8
  - given: [A == 2*exp(-t), B == exp(1 - 2*u), u == t, 0 <= t <= 3, 0 <= B <= 5]
    gives: A == 2*exp(-0.5)*sqrt(B)
  - given: [A == exp(-t), B == exp(-2*u), t <= u]
    gives: nothing
