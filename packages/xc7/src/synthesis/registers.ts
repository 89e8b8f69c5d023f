import type { YosysShell } from '@weft/device';
import { STORAGE } from '../library/library.ts';

const LEGAL = '-cell $_DFFE_?P?P_ 01 -cell $_SDFFE_?P?P_ 01 -cell $_DLATCH_?P?_ 01';

/** These may have to sit in a pad, or be part of a synchroniser, so no logic is put before them. */
const BARE = `o:* %ci1 t:OBUF* t:IOBUF* %u t:weft_tristate %u %ci2 %u
  i:* t:IBUF* t:IOBUF* %u %co1:+[O] %u %co1:+[D] %u a:keep %u`.replace(/\s+/g, ' ');

function registerMap(): string {
  return [...STORAGE]
    .flatMap(([type, { latch, reset, value, async }]) =>
      [...'PN'].map((edge) => {
        const gate = latch ? `DLATCH_${edge}P${value}` : `${async ? '' : 'S'}DFFE_${edge}P${value}P`;
        const inverted = edge === 'N' ? `, .IS_${latch ? 'G' : 'C'}_INVERTED(1'b1)` : '';
        return `module \\$_${gate}_ (input ${latch ? '' : 'C, '}D, E, R, output Q);
  parameter _TECHMAP_WIREINIT_Q_ = 1'bx;
  wire _TECHMAP_REMOVEINIT_Q_ = 1;
  ${type} #(.INIT(_TECHMAP_WIREINIT_Q_ ${value ? "!== 1'b0" : "=== 1'b1"})${inverted})
    _TECHMAP_REPLACE_ (${latch ? ".G(E), .GE(1'b1)" : '.C(C), .CE(E)'}, .D(D), .${reset}(R), .Q(Q));
endmodule\n`;
      }),
    )
    .join('');
}

/** The registers of a slice share their controls, so a control with fewer than `threshold` becomes logic. */
export function mapRegisters(yosys: YosysShell, threshold: number): void {
  yosys.run(
    `dfflegalize ${LEGAL} -mince ${threshold} -minsrst ${threshold} t:* ${BARE} %d`,
    `dfflegalize ${LEGAL}`,
    `techmap -map ${yosys.provide(registerMap())}`,
  );
}
