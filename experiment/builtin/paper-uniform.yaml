# Easwaran (RTSS 2013), with uniform deadlines. Add "band: 0.025" to the recipe for sets near the bound.
format_version: 1
sets: 10000
seed: 1
time: discrete
recipe:
  generator: paper
  deadlines: uniform
sweep: # The last one is the x axis.
  hi_share: [0.5, 0.7]
  load: [0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975]
algorithms: [window, ecdf, greedy, plrs, amc-max, amc-rtb]
