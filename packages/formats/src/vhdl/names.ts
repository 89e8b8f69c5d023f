import { Names } from '../yosys/naming.ts';

/** The reserved words of VHDL-93 to VHDL-2019, and then the names that a netlist needs to keep their meaning. */
const RESERVED = new Set(
  `abs access after alias all and architecture array assert assume assume_guarantee attribute begin block body buffer
  bus case component configuration constant context cover default disconnect downto else elsif end entity exit
  fairness file for force function generate generic group guarded if impure in inertial inherit inout is label library
  linkage literal loop map mod nand new next nor not null of on open or others out package parameter port postponed
  private procedure process property protected pure range record register reject release rem report restrict
  restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl strong subtype then to
  transport type unaffected units until use variable view vmode vpkg vprop vunit wait when while with xnor xor
  ieee std work std_logic std_logic_vector bit bit_vector integer real string character`.split(/\s+/),
);

const isBasic = (name: string): boolean =>
  /^[a-z](_?[a-z\d])*$/i.test(name) && !RESERVED.has(name.toLowerCase());
const graphic = (name: string): string => name.replace(/[^ -~]/g, '_') || '_';
const extended = (name: string): string => `\\${name.replaceAll('\\', '\\\\')}\\`;

export const identifier = (name: string): string => (isBasic(name) ? name : extended(graphic(name)));

/** A declarative region. Basic identifiers ignore case, so a name that differs only in that is extended. */
export class Scope {
  private readonly basic = new Set<string>();
  private readonly others = new Names();

  claim(name: string): string {
    if (!isBasic(name) || this.basic.has(name.toLowerCase()))
      return extended(this.others.claim(graphic(name)));
    this.basic.add(name.toLowerCase());
    return name;
  }
}

/** A string, with the UTF-8 bytes of all but plain ASCII. */
export function quoted(text: string): string {
  const codes = (run: string): string =>
    [...Buffer.from(run)].map((byte) => `" & character'val(${byte}) & "`).join('');
  return `"${text.replaceAll('"', '""').replace(/[^ -~]+/gu, codes)}"`;
}
