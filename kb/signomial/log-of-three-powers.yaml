version: 1
name: log-of-three-powers
family: signomial
meaning: A product of three powers is linear in the logarithms.
helps: spring, gasnet
symmetric: true
kinds: {x: variable, y: variable, z: variable, r: constant, s: constant, t: constant}
match: has x^r*y^s*z^t
where: [x > 0, y > 0, z > 0, x^r*y^s*z^t > 0]
using:
  - log-of-product(x^r*y^s, z^t)
  - log-of-product(x^r, y^s)
  - log-of-power(x, r)
  - log-of-power(y, s)
  - log-of-power(z, t)
derive: log(x^r*y^s*z^t) == r*log(x) + s*log(y) + t*log(z)
examples:
  - given: 1 <= x, y, z <= 9
    terms: x^3*y/z
    gives: log(x^3*y/z) == 3*log(x) + log(y) - log(z)
  - given: -9 <= x, y, z <= 9
    terms: x^3*y/z
    gives: nothing
