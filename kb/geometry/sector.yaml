version: 1
name: sector
family: geometry
meaning: A triangle with two sides from a centre lies within the circle's sector of the same angle.
helps: polygon25
kinds: {r: variable, s: variable, to: variable, from: linear}
symmetric: true
match: has r*s*sin(to - from)
where: [r >= 0, s >= 0, to - from >= 0, r <= upper(r), s <= upper(s)]
using: sin(to - from) <= to - from + 1e-9
show: [r*s*sin(to - from) <= r*s*(to - from + 1e-9), r*s <= upper(r)*upper(s)]
derive: r*s*sin(to - from) <= upper(r)*upper(s)*(to - from + 1e-9)
examples:
  - given: ["0 <= x, y <= 2", 2 <= a <= 4, 0 <= b <= 2]
    terms: x*y*sin(a - b)
    gives: x*y*sin(a - b) <= 4*(a - b + 1e-9)
  - given: ["0 <= x, y <= 2", "0 <= a, b <= 3"]
    terms: x*y*sin(a - b)
    gives: nothing
