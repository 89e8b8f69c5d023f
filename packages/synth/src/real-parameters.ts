// slang cannot pass a real to a black box. So it gets a primitive that has one as an ordinary module, which hands
// its parameters on to an empty cell, with the reals as text. The primitive is put back after flattening.

import { RtlModule } from './rtl/rtlil.ts';
import type { Shell } from './shell.ts';

const MARK = 'weft_wrapper';
const BLACK_BOX = /\(\* blackbox \*\) module (\w+) \(([^;]*)\);([^]*?)endmodule/g;

/** Even when it flattens, slang keeps a module that has a bidirectional port. */
export function wrapRealParameters(declarations: string, flattening: boolean): string {
  return declarations.replace(BLACK_BOX, (whole, type: string, ports: string, body: string) => {
    const parameters = [...body.matchAll(/parameter (real )?[^=]*?(\w+) =/g)];
    if (!parameters.some(([, real]) => real)) return whole;
    const values = parameters.map(
      ([, real, name]) => `.${name}(${real ? `$sformatf("%f", ${name})` : name})`,
    );
    return `(* blackbox *) module ${MARK}_${type}; ${body.replace(/real (\w+) =[^;]*/g, '$1 = ""')} endmodule
(* ${MARK} *) module ${type} (${ports}${flattening ? `, inout ${MARK}` : ''});
  ${body} ${MARK}_${type} #(${values}) settings ();
endmodule`;
  });
}

/** Keeps the wrappers out of flattening. */
export function sealWrappers(yosys: Shell): void {
  yosys.run(`setattr -mod -set whitebox 1 A:${MARK}`);
}

export function unwrapPrimitives(module: RtlModule, yosys: Shell): void {
  const wrappers = yosys.dump(`=A:${MARK}`).matchAll(/^module (\S+)\n[^]*?^end$/gm);
  const settings = new Map([...wrappers].map(([text, name]) => [name, new RtlModule(text).cells[0]]));
  for (const cell of module.cells) {
    const inner = settings.get(cell.type);
    if (!inner) continue;
    cell.type = inner.type.replace(`${MARK}_`, '');
    cell.ports.delete(`\\${MARK}`);
    for (const [name, value] of inner.parameters) cell.parameters.set(name, value);
  }
}
