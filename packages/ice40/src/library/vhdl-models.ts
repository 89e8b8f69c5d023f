// Functional VHDL models of the logic cell's primitives and the buffers. State changes 100 ps after its clock,
// so that the delta cycles on a clock's way cannot race it.

const LUT = `  alias table : bit_vector(15 downto 0) is LUT_INIT;
begin
  O <= to_stdulogic(table(to_integer(to_01(unsigned'(I3 & I2 & I1 & I0)))));`;

function flipFlop(type: string): string | undefined {
  const [found, falling, enable, sync, pin] = /^SB_DFF(N?)(E?)(S(?=[RS]))?([RS]?)$/.exec(type) ?? [];
  if (!found) return undefined;
  const clocked = `${falling ? 'falling' : 'rising'}_edge(C)${enable ? " and E = '1'" : ''}`;
  const [load, reset] = [
    'state <= D after 100 ps;',
    `if ${pin} = '1' then state <= '${Number(pin === 'S')}' after 100 ps;`,
  ];
  const body =
    pin && !sync
      ? `${reset} elsif ${clocked} then ${load} end if;`
      : `if ${clocked} then ${pin ? `${reset} else ${load} end if;` : load} end if;`;
  return `  signal state : std_logic := '0';
begin
  Q <= state;
  process (C${pin && `, ${pin}`}) begin
    ${body}
  end process;`;
}

const IO = `  alias kind : bit_vector(5 downto 0) is PIN_TYPE;
  signal in_clock, out_clock, pad, sent, enabled : std_logic;
  signal in0, in1, out0, out1, enable : std_logic := '0';
begin
  in_clock <= INPUT_CLK xor to_stdulogic(NEG_TRIGGER);
  out_clock <= OUTPUT_CLK xor to_stdulogic(NEG_TRIGGER);
  pad <= to_x01(PACKAGE_PIN);
  process (in_clock, out_clock) begin
    if CLOCK_ENABLE = '1' then
      if rising_edge(in_clock) then in0 <= pad after 100 ps; end if;
      if falling_edge(in_clock) then in1 <= pad after 100 ps; end if;
      if rising_edge(out_clock) then out0 <= D_OUT_0 after 100 ps; enable <= OUTPUT_ENABLE after 100 ps; end if;
      if falling_edge(out_clock) then out1 <= D_OUT_1 after 100 ps; end if;
    end if;
  end process;
  process (pad, in0, LATCH_INPUT_VALUE) begin
    if kind(1) = '0' or LATCH_INPUT_VALUE = '0' then
      if kind(0) = '1' then D_IN_0 <= pad; else D_IN_0 <= in0; end if;
    end if;
  end process;
  D_IN_1 <= in1;
  sent <= D_OUT_0 when kind(3 downto 2) = "10" else not out0 when kind(3 downto 2) = "11"
    else out0 when kind(2) = '1' or out_clock = '1' else out1;
  enabled <= to_stdulogic(kind(4)) when kind(5) = '0' else OUTPUT_ENABLE when kind(4) = '0' else enable;
  PACKAGE_PIN <= sent when enabled = '1' else 'H' when PULLUP = '1' else 'Z';`;

const MODELS: ReadonlyMap<string, string> = new Map([
  ['SB_LUT4', LUT],
  ['SB_CARRY', 'begin\n  CO <= (I0 and I1) or ((I0 or I1) and CI);'],
  ['SB_GB', 'begin\n  GLOBAL_BUFFER_OUTPUT <= USER_SIGNAL_TO_GLOBAL_BUFFER;'],
  ['SB_IO', IO],
  ['SB_GB_IO', `${IO}\n  GLOBAL_BUFFER_OUTPUT <= pad;`],
]);

export const vhdlModel = (type: string): string | undefined => MODELS.get(type) ?? flipFlop(type);
