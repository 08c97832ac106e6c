version: 1
name: sector
family: geometry
meaning: A triangle with two sides from a centre lies within the circle's sector of the same angle.
helps: polygon25
kinds: {r: variable, s: variable}
symmetric: true
match: has r*s*sin(angle)
where: [r >= 0, s >= 0, angle >= 0, r <= upper(r), s <= upper(s)]
using: sin(angle) <= angle + 1e-9
show: [r*s*sin(angle) <= r*s*(angle + 1e-9), r*s <= upper(r)*upper(s)]
derive: r*s*sin(angle) <= upper(r)*upper(s)*(angle + 1e-9)
examples:
  - given: ["0 <= x, y <= 2", 0 <= a <= 3]
    terms: x*y*sin(a)
    gives: x*y*sin(a) <= 4*(a + 1e-9)
  - given: ["0 <= x, y <= 2", -1 <= a <= 3]
    terms: x*y*sin(a)
    gives: nothing
