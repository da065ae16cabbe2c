sets: 30
time: discrete
recipe: {generator: paper, band: 0.025, tasks: 3, min_period: 10, max_period: 20}
sweep:
  hi_share: [0.5, 0.7]
  load: [0.9, 0.975]
algorithms: [window, ecdf, amc-max, exhaustive-simulation]
