version: 1
name: log-of-two-powers
family: signomial
meaning: A product of two powers is linear in the logarithms.
helps: batch_nc, csched1a, nvs06
symmetric: true
kinds: {x: variable, y: variable, r: constant, s: constant}
match: has x^r*y^s
where: [x > 0, y > 0, x^r*y^s > 0, abs(r - 1) + abs(s - 1) > 0]
using:
  - log-of-product(x^r, y^s)
  - log-of-power(x, r)
  - log-of-power(y, s)
derive: log(x^r*y^s) == r*log(x) + s*log(y)
examples:
  - given: 1 <= n, V <= 300
    terms: n*V^0.6
    gives: log(n*V^0.6) == log(n) + 0.6*log(V)
  - given: 0 <= n, V <= 300
    terms: n*V^0.6
    gives: nothing
  - given: [1 <= n <= 300, V >= 1]
    terms: n/V
    gives: nothing
