# yaml-language-server: $schema=../schemas/profile.schema.json
# Delta ASDA-A2, over modbus-rtu://, or modbus-tcp:// through a gateway. Not for the B2, B3 or A3.
format: 1
name: delta-asda-a2
protocol: delta-a2
evidence:
  - Framing, timing and addresses are from the communication chapter of the A2 manual, whose example frames the tests match.
  - Parameters and defaults are from parameter backups of two drives, and from the manual of the related Kinetix 5100.
  - It has run only against camwright's simulator of those facts. No physical drive has been flashed.
assumptions:
  - P5-11 points into the data array, and each access to P5-12 or P5-13 moves it on by one. This is probed before writing.
  - One request may span neighbouring parameters, up to five, and a 16-bit parameter may be read as two words.
  - The drive interpolates with some cubic, so the error is an estimate; the linear case is given beside it.
  - Writing 30 and then 35 to P2-08 saves the array. No other value is written there, and P2-30 never is.
  - The drive may keep P5-19 and P5-81 to P5-84 at once, so after a power cut an unsaved table must be flashed again.
  - Exceptions 5 and 6 mean that a request may be sent again.
  - Capture and compare do not use the part of the array that the table takes.
link: { baud: 38400, parity: none, stop-bits: 2, unit: 127, block: 10, silence: 10 ms, timeout: 1000 ms }
table:
  array: 800
  first: 100 # capture starts at 0 and compare at 50
  min-intervals: 5
  intervals: 720
