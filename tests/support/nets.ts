/** The nets of a module from `icebox_vlog`, whose comments list the wires (`x,y,name`) of each. */
export class Nets {
  readonly wires = new Map<string, string[]>();
  private readonly owners = new Map<string, string>();

  constructor(verilog: string) {
    let net = '';
    const lines = /^(?:wire|reg) (\w+)|^\/\/ \((\d+), (\d+), '(.*)'\)$/gm;
    for (const [, declared, ...wire] of verilog.matchAll(lines)) {
      if (declared) {
        this.wires.set((net = declared), []);
      } else {
        this.wires.get(net)?.push(wire.join());
        this.owners.set(wire.join(), net);
      }
    }
  }

  /** The net that a wire is part of, if the bitstream uses the wire. */
  on(wire: string): string | undefined {
    return this.owners.get(wire);
  }

  /** The number of the global network that is part of a net. */
  globalOf(net: string): number | undefined {
    const wire = this.wires.get(net)?.find((name) => /,glb_netwk_\d$/.test(name));
    return wire === undefined ? undefined : Number(wire.at(-1));
  }
}
