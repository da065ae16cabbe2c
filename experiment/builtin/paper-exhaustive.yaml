# Easwaran (RTSS 2013), against exhaustive search. Add "band: 0.025" to the recipe for sets near the bound.
format_version: 1
sets: 1000
seed: 1
time: discrete
recipe:
  generator: paper
  deadlines: skewed
  hi_share: 0.7
  min_period: 10
  max_period: 30
sweep: # The last one is the x axis.
  tasks: [4, 6]
  load: [0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975]
algorithms: [window, ecdf, greedy, exhaustive-test, exhaustive-exact, exhaustive-simulation]
