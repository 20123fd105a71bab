cases:
  running:
    analysis: static  # at every step of the cycle
    history: mechanism
    supports: free  # a rod end transmits no moment
    loads:
      - {region: crank_stud, joint: crank_pin}
      - {region: rocker_stud, joint: rocker_pin}
