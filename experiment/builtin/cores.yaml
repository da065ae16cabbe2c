# Placing tasks on 2, 4 and 8 cores. The utilisation is that of LO mode, for each core.
format_version: 4
sets: 200
seed: 1
time: continuous
recipe:
  generator: uunifast
  min_period: 2ms
  max_period: 200ms
  unit: us
  tasks_per_core: 4
  hi_share: 0.5
  min_factor: 1.2
  max_factor: 2.4
  min_deadline: 0.7
sweep: # The last one is the x axis.
  cores: [2, 4, 8]
  utilisation: [0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]
# A name is PLACEMENT/TEST. auto is the default of both, and no scheduler accepts more than upper-bound.
algorithms: [auto, cu-udp/auto, cu-udp/ecdf, first-fit/edf-vd, worst-fit/amc-max, upper-bound]
