cases:
  running:
    analysis: buckling  # with the stress at every step of the cycle, as in a static case
    history: mechanism
    supports: free  # a rod end transmits no moment
    loads:
      - {region: crank_stud, joint: crank_pin}
      - {region: rocker_stud, joint: rocker_pin}
    fatigue: {life: 5000 h}
