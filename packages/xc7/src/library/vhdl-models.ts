// Functional VHDL models of the slice's primitives and the plain buffers. State changes 100 ps after its clock,
// so that the delta cycles on a clock's way cannot race it.

import { PRIMITIVES } from './primitives.ts';

const pinsLike = (type: string, pattern: RegExp): string[] =>
  Object.keys(PRIMITIVES.get(type)?.pins ?? {}).filter((pin) => pattern.test(pin));

const PICK = `  function pick(table : bit_vector; at : natural) return std_logic is
    alias bits : bit_vector(table'length - 1 downto 0) is table;
  begin
    return to_stdulogic(bits(at));
  end function;`;

/** `unsigned` counts up from its left, so the pins are joined from the highest. */
function address(type: string, bus: string): string {
  const scalars = pinsLike(type, new RegExp(`^${bus}\\d$`)).reverse();
  const joined = scalars.length > 1 ? `unsigned'(${scalars.join(' & ')})` : `unsigned'(0 => ${scalars[0]})`;
  return `to_integer(to_01(${scalars.length > 0 ? joined : `unsigned(${bus})`}))`;
}

const active = (pin: string): string => `(to_x01(${pin}) xor to_stdulogic(IS_${pin}_INVERTED)) = '1'`;
const edge = (pin: string): string => `${pin}'event and ${pin}'last_value /= 'U' and ${active(pin)}`;

function storage(clock: string, reset: string, value: number, condition: string, isAsync: boolean): string {
  const set = `state <= '${value}' after 100 ps;`;
  const data = clock === 'C' ? 'D xor to_stdulogic(IS_D_INVERTED)' : 'D';
  const load = `state <= ${data} after 100 ps;`;
  const body = isAsync
    ? `if ${active(reset)} then ${set}\n    elsif ${condition} and ${clock}E = '1' then ${load} end if;`
    : `if ${condition} then\n      if ${active(reset)} then ${set} elsif CE = '1' then ${load} end if;\n    end if;`;
  return `  signal state : std_logic := to_stdulogic(INIT);
begin
  Q <= state;
  process (${clock}, ${clock}E, D, ${reset}) begin
    ${body}
  end process;`;
}

/** Memories, each with its contents, a statement that writes it and statements that read it. */
function memory(
  clock: string,
  enable: string,
  banks: readonly { init: string; write: string; reads: string }[],
): string {
  const named = (text: string, at: number): string => text.replaceAll('BITS', `bits${at}`);
  return [
    ...banks.map(
      ({ init }, at) =>
        `  signal bits${at} : std_logic_vector(${init}'length - 1 downto 0) := to_stdlogicvector(${init});`,
    ),
    'begin',
    ...banks.map(({ reads }, at) => `  ${named(reads, at)}`),
    `  process (${clock}) begin\n    if ${edge(clock)} and ${enable} = '1' then`,
    ...banks.map(({ write }, at) => `      ${named(write, at)} after 100 ps;`),
    '    end if;\n  end process;',
  ].join('\n');
}

function shifter(type: string): string {
  const reads = `Q <= BITS(${address(type, 'A')});${type === 'SRLC32E' ? ' Q31 <= BITS(31);' : ''}`;
  return memory('CLK', 'CE', [{ init: 'INIT', write: "BITS <= BITS(BITS'high - 1 downto 0) & D", reads }]);
}

function oneBitRam(type: string): string {
  const own = `BITS(${address(type, 'A')})`;
  const reads = type.endsWith('S') ? `O <= ${own};` : `SPO <= ${own}; DPO <= BITS(${address(type, 'DPRA')});`;
  return memory('WCLK', 'WE', [{ init: 'INIT', write: `${own} <= D`, reads }]);
}

function quadRam(type: string): string {
  const word = (port: string): string => {
    const at = address(type, `ADDR${port}`);
    return type === 'RAM64M' ? `BITS(${at})` : `BITS(2 * ${at} + 1 downto 2 * ${at})`;
  };
  const bank = (port: string): Parameters<typeof memory>[2][number] => ({
    init: `INIT_${port}`,
    write: `${word('D')} <= DI${port}`,
    reads: `DO${port} <= ${word(port)};`,
  });
  return memory('WCLK', 'WE', [...'ABCD'].map(bank));
}

const CARRY = `  signal carry : std_logic_vector(4 downto 0);
begin
  carry(0) <= CI or CYINIT;
  carry(4 downto 1) <= (S and carry(3 downto 0)) or (not S and DI);
  O <= S xor carry(3 downto 0);
  CO <= carry(4 downto 1);`;

const MODELS: readonly (readonly [RegExp, (type: string) => string])[] = [
  [/^LUT\d$/, (type) => `${PICK}\nbegin\n  O <= pick(INIT, ${address(type, 'I')});`],
  [
    /^LUT6_2$/,
    (type) =>
      `${PICK}\nbegin\n  O6 <= pick(INIT, ${address(type, 'I')});\n  O5 <= pick(INIT, ${address(type, 'I')} mod 32);`,
  ],
  [/^MUXF[78]$/, () => "begin\n  O <= I1 when S = '1' else I0;"],
  [/^CARRY4$/, () => CARRY],
  [/^FD[RS]E$/, (type) => storage('C', type[2], Number(type[2] === 'S'), edge('C'), false)],
  [
    /^FD[CP]E$/,
    (type) => storage('C', type[2] === 'P' ? 'PRE' : 'CLR', Number(type[2] === 'P'), edge('C'), true),
  ],
  [
    /^LD[CP]E$/,
    (type) => storage('G', type[2] === 'P' ? 'PRE' : 'CLR', Number(type[2] === 'P'), active('G'), true),
  ],
  [/^SRL(16|C32)E$/, shifter],
  [/^RAM((32|64|128)X1[SD]|256X1S)$/, oneBitRam],
  [/^RAM(32|64)M$/, quadRam],
  [/^([IO]BUF|BUF(G|H|IO|MR))$/, () => 'begin\n  O <= to_x01(I);'],
  [/^OBUFT$/, () => "begin\n  O <= I when T = '0' else 'Z';"],
  [/^IOBUF$/, () => "begin\n  IO <= I when T = '0' else 'Z';\n  O <= to_x01(IO);"],
  [/^IBUFDS$/, () => "begin\n  O <= to_x01(I) when to_x01(I) /= to_x01(IB) else 'X';"],
  [/^OBUFDS$/, () => 'begin\n  O <= I;\n  OB <= not I;'],
  [/^PULL(UP|DOWN)$/, (type) => `begin\n  O <= '${type === 'PULLUP' ? 'H' : 'L'}';`],
];

export const vhdlModel = (type: string): string | undefined =>
  MODELS.find(([types]) => types.test(type))?.[1](type);
