version: 1
name: overall-balance
family: conservation
meaning: Over the whole network, what enters of a component is removed or leaves.
helps: Examples 6 and 7, ex8_3_13
kinds: {inlet: linear, branch: variable, level: continuous}
match:
  - inlet == sum(branch[k])
  - for k: has branch[k]*level
  - has inlet*level
where:
  - inlet >= 0
  - for k: branch[k] >= 0
derive: inlet*level == sum(branch[k]*level)
eliminate:
  for k: branch[k]*level
examples:
  - given:
      - 0 <= F, back, away, D <= 100
      - F*in == 500 + back*out
      - out == 0.1*in
      - F == back + away
      - D*c == away*out
    gives: 0.9*F*in + D*c == 500
  - given:
      - 0 <= F, back, away, D <= 100
      - F*in == 500 + back*out
      - out == 0.1*in
      - F == back + away
      - D*c >= away*out
    gives: nothing
