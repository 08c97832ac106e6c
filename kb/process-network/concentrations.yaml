version: 1
name: concentrations
family: process-network
meaning: All branches of a splitter have the composition of its inlet.
helps: Examples 1 and 5
# Flow times concentration, beside split fractions and component flows (Quesada and Grossmann, 1995).
each: stream of splitters
parts: {state: split, outflow: "component[j]"}
define:
  - total = sum(component[j])
  - for j: part[j] = share(component[j])
  - flow = split*sum(component[j])
derive:
  - for j: part[j]*total == component[j]
  - for j: part[j]*flow == split*component[j]
examples:
  - given: ["0 <= s, t <= 1", "0 <= a, b <= 9", s + t == 1]
    terms: s*a + 2*t*b + 3*t*a - s*b
    gives: [part_a*total_a == a, part_a*flow_s == s*a]
  - given: ["0 <= s, t <= 1", "0 <= a, b <= 9", s + t <= 1]
    terms: s*a + 2*t*b + 3*t*a - s*b
    gives: nothing
