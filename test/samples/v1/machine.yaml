# Every key of format 1.
format: 1
name: Sample
speed: 30 rpm
master: { counts: 60 }
axes:
  step:
    mechanism: [{ type: chain, teeth: 6, pitch: 150 mm, strand: return }]
    motion:
      index: true
      segments: [{ law: cycloidal, span: 150 deg, by: 60 deg }, { dwell: 210 deg }]
    servo: { ratio: 12, counts: 100000, inertia: 6 kg*cm^2, max-speed: 3000 rpm, peak-torque: 20 N*m, rated-torque: 8 N*m }
    tolerance: 0.1 mm
    limits: { velocity: 1 m/s, acceleration: 5 m/s^2, jerk: 100 m/s^3 }
    load:
      inertia: { input: 0.1 kg*m^2, output: 30 kg }
      friction: 60 N
      gravity: true
      efficiency: 0.9
      forces: [{ from: 10 deg, to: 20 deg, force: 100 N }]
      resonance: 5 Hz
      damping: 0.02
    drive: { profile: reference, url: "sim:", master: A, follower: B, first: 100, cycles: 1 }
  laws:
    mechanism: [{ type: toggle, lever: 450 mm, reach: 256 mm }]
    motion:
      of: output
      start: 1 mm
      phase: 150 deg
      near: 0 mm
      segments:
        - { law: polynomial, coefficients: [0, 0, 0, 10, -15, 6], constant-velocity: 0.2, span: 60 deg, by: 30 mm }
        - { law: spline, accelerations: [0, 20, -20, 0], span: 60 deg, by: 20 mm }
        - { law: blend, span: 60 deg, by: -50 mm }
        - { dwell: 180 deg }
    servo: { lead: 20 mm, counts: 100000 }
  gripper:
    mechanism: [{ type: arm, radius: 200 mm }]
    motion:
      forgreifer: { transfer: 35 deg, arm: 200 mm, cylinder: 200 mm, laws: [Ш, half-parabola-4] }
    servo: { ratio: 25/3, counts: 100000 }
  knife:
    mechanism: [{ type: slider-crank, crank: 100 mm, rod: 635 mm, offset: 190 mm }]
    motion:
      index: true
      linkage:
        - { type: four-bar, ground: 50 mm, crank: 200 mm, coupler: 200 mm, rocker: 200 mm, branch: right }
        - { type: geared-four-bar, ground: 280 mm, crank: 115.56 mm, coupler: 214.7 mm, rocker: 214.7 mm, gear: 0.55 }
    servo: { counts: 100000 }
  copy:
    mechanism: [{ type: coulisse, ground: 300 mm, crank: 60 mm, coupler: 280 mm, rocker: 150 mm, pivot: 100 mm, arm: 50 mm }]
    motion:
      measured: { file: readings.csv, unit: deg, noise: 0.001 deg, feed: 0 deg, columns: [angle, swing] }
    servo: { counts: 100000 }
interlocks:
  - { while: laws, above: 5 mm, then: step, is: still }
  - { while: step, moving: true, then: laws, is: below 5 mm }
  - { while: laws, below: 0 mm, then: step, is: moving }
