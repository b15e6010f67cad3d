# For pyvisa-sim: as much of a Keithley 2400 and of a Keysight E36312A as the tests use.
spec: "1.1"
devices:
  source:
    eom:
      TCPIP INSTR: { q: "\r\n", r: "\n" }
    dialogues:
      - { q: "*IDN?", r: "KEITHLEY,MODEL 2400,1,C30" }
      - { q: ":MEASURE:CURRENT?", r: "0,0.0025,0,0,0" }
    properties:
      output:
        default: 0
        getter: { q: "OUTPUT?", r: "{:d}" }
        setter: { q: "OUTPUT {:d}" }
        specs: { type: int }
      function:
        default: VOLT
        getter: { q: ":SOURCE:FUNCTION?", r: "{:s}" }
        setter: { q: ":SOURCE:FUNCTION {:s}" }
      voltage:
        default: "0"
        getter: { q: ":SOURCE:VOLTAGE?", r: "{:s}" }
        setter: { q: ":SOURCE:VOLTAGE {:s}" }
  supply:
    eom:
      TCPIP INSTR: { q: "\r\n", r: "\n" }
    dialogues:
      - { q: "*IDN?", r: "Keysight,E36312A,1,1.0" }
    properties:
      voltage_2:
        default: "0"
        getter: { q: "VOLT? (@2)", r: "{:s}" }
        setter: { q: "VOLT {:s}, (@2)" }
resources:
  TCPIP::127.0.0.1::source::INSTR: { device: source }
  TCPIP::127.0.0.1::supply::INSTR: { device: supply }
