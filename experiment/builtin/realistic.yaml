# Sets of an industrial size, in microseconds, with periods from 1 ms to 1 s.
format_version: 1
sets: 500
seed: 1
time: continuous
recipe:
  generator: uunifast
  hi_share: 0.5
  min_factor: 1.2
  max_factor: 2.8
  min_deadline: 0.5
  min_period: 1ms
  max_period: 1s
  unit: us
sweep: # The last one is the x axis.
  tasks: [10, 20, 50]
  utilisation: [0.5, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]
algorithms: [window, ecdf, greedy, plrs, amc-max, edf-vd, edf]
