# A carriage runs with the web while its shear cuts, then goes back for the next cut. Every figure is an example.
# The web feeds 600 mm per cycle, so the carriage matches it by travelling 150 mm in 90 deg.
format: 1
name: Flying shear
speed: 60 rpm
master: { counts: 10240 }
axes:
  carriage:
    motion:
      segments:
        - { law: blend, span: 45 deg, by: 37.5 mm } # from rest to web speed
        - { law: linear, span: 90 deg, by: 150 mm } # in step with the web
        - { law: blend, span: 45 deg, by: 45 mm } # slowing down
        - { law: blend, span: 150 deg, by: -232.5 mm } # reversing, and back to rest
        - { dwell: 30 deg }
    servo:
      {
        lead: 40 mm,
        counts: 131072,
        inertia: 6 kg*cm^2,
        max-speed: 3000 rpm,
        peak-torque: 14 N*m,
        rated-torque: 4.8 N*m,
      }
    load: { inertia: { output: 45 kg }, friction: 80 N, efficiency: 0.9 }
  blade:
    motion:
      phase: 50 deg
      segments:
        - { law: modified-sine, span: 40 deg, by: 12 mm }
        - { law: modified-sine, span: 40 deg, by: -12 mm }
        - { dwell: 280 deg }
    servo:
      {
        lead: 10 mm,
        counts: 131072,
        inertia: 1.2 kg*cm^2,
        max-speed: 3000 rpm,
        peak-torque: 7 N*m,
        rated-torque: 2.4 N*m,
      }
    load: { inertia: { output: 6 kg }, efficiency: 0.9, forces: [{ from: 70 deg, to: 90 deg, force: 2 kN }] }
interlocks: # the blade is clear of the web wherever the carriage is out of step with it
  - { while: blade, above: 1 mm, then: carriage, is: above 37.5 mm }
  - { while: blade, above: 1 mm, then: carriage, is: below 187.5 mm }
