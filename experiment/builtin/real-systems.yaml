# Sets with deadlines beyond the period, jitter, interrupts and locks, in microseconds.
format_version: 2
sets: 500
seed: 1
time: continuous
recipe:
  generator: uunifast
  tasks: 20
  hi_share: 0.5
  min_factor: 1.2
  max_factor: 2.4
  min_deadline: 0.7
  min_period: 2ms
  max_period: 200ms
  unit: us
  long_share: 0.2
  jitter_share: 0.5
  interrupts: 3
  interrupt_load: 0.05
  resources: 4
  resource_share: 0.2
  max_section: 200us
  priorities: deadline-monotonic
sweep: # The last one is the x axis.
  max_jitter: [0.1, 0.6]
  utilisation: [0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9]
# check-amc-max judges the priorities above. amc-max looks for the best.
algorithms: [window, edf, amc-max, check-amc-max]
