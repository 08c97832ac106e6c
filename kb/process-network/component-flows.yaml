version: 1
name: component-flows
family: process-network
meaning: A splitter sends the same fraction of its total flow and of each component flow down a branch.
helps: Examples 6 and 7
# Split fractions and component flows, beside flow times concentration (Quesada and Grossmann, 1995).
each: splitter of splitters
parts: {flow: inlet, state: level, outflow: "branch[j]"}
define:
  - for j: split[j] = share(branch[j])
  - flow = level*sum(branch[j])
derive:
  - for j: split[j]*inlet == branch[j]
  - for j: split[j]*flow == level*branch[j]
examples:
  - given: ["0 <= a, b, f, c <= 9", f == a + b]
    terms: a*c - b*c
    gives: [split_a + split_b == 1, split_a*f == a, split_a*flow_c == a*c]
  - given: ["0 <= a, b, f, c <= 9", f == a + b]
    terms: a*c
    gives: nothing
