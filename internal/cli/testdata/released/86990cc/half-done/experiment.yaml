format_version: 1
sets: 60
seed: 1
time: discrete
effort: 1
recipe:
  band: 0.025
  deadlines: uniform
  generator: paper
  max_period: 20
  min_period: 10
  tasks: 3
sweep:
  hi_share: [0.5, 0.7]
  load: [0.9, 0.975]
algorithms: [window, ecdf, amc-max, exhaustive-simulation]
