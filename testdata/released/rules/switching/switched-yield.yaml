version: 1
name: switched-yield
family: switching
meaning: The logarithmic yield of a unit that a binary switches off lies below these tangents, which vanish with the unit.
helps: gkocis
kinds: {running: binary, feed: continuous, most: constant}
values:
  slope[j]: [0.1, 0.2, 0.35, 0.5, 0.75]
let:
  height[j]: above(slope[j] - 1 - log(slope[j]))
match:
  - has log(1 + feed)
  - feed <= most*running
where: [feed >= 0, running >= 0, running <= 1]
using:
  - binary(running)
  - log(1 + feed) <= feed
  - for j: log(1 + feed) <= slope[j]*feed + height[j]
show: feed*running >= feed
derive:
  for j: log(1 + feed) <= slope[j]*feed + height[j]*running
examples:
  - given: [x <= 5*y, 0 <= x <= 5, 0 <= y <= 1]
    integer: y
    terms: log(1 + x)
    gives: log(1 + x) <= 0.5*x + 0.1931474*y
  - given: [x <= 5*y + 1, 0 <= x <= 5, 0 <= y <= 1]
    integer: y
    terms: log(1 + x)
    gives: nothing
