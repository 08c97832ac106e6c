version: 1
name: convex-outline
family: geometry
meaning: Three radii of a convex outline obey a row that is linear in their reciprocals, as do parallel resistances and lenses.
helps: camshape100, camshape200
kinds: {a: variable, b: variable, c: variable, p: constant, q: constant, r: constant}
symmetric: true
match: r*a*c <= p*a*b + q*b*c
where: [a > 0, b > 0, c > 0, p > 0, q > 0, r > 0]
derive: r/b <= p/c + q/a
examples:
  - given: ["1 <= x, y, z <= 2", 1.9*x*z <= x*y + y*z]
    gives: 1.9/y <= 1/x + 1/z
  - given: ["0 <= x, y, z <= 2", 1.9*x*z <= x*y + y*z]
    gives: nothing
