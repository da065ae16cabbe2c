unit: us
tasks:
  control: {level: HI, period: 2500, deadline: 2000, wcet: [300, 900]}
  log: {level: LO, period: 5000, wcet_lo: 3500}
