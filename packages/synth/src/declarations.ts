import type { Library, SynthesisRecipe } from '@weft/device';
import type { Diagnostic } from './diagnostics.ts';
import type { Shell } from './shell.ts';

/** The primitives that Yosys is told of. It takes long over a large library, so it gets those that the sources name. */
export class Declarations {
  /** All that the family has declared. */
  readonly declared = new Set<string>();
  private readonly mentioned = new Set<string>();
  /** Those whose names the user's modules have taken. */
  private readonly hidden = new Set<string>();

  constructor(
    private readonly library: Library,
    private readonly recipe: SynthesisRecipe,
    sources: readonly string[],
    /** Whether the user's module of this name only declares the primitive. */
    private readonly isStub: (name: string) => boolean,
    /** Black boxes for the netlists, by name. One gives way if an included file declares its module. */
    private readonly stubs: Map<string, string>,
  ) {
    for (const text of sources) this.mention(text);
  }

  text(yosys: Shell): string {
    const all = this.recipe.declarations(yosys, (type) => this.mentioned.has(type));
    const primitives = all.replace(
      /\(\* blackbox \*\) module (\w+)[^]*?endmodule/g,
      (whole, type: string) => {
        if (this.hidden.has(type) || this.stubs.has(type)) return '';
        this.declared.add(type);
        return whole;
      },
    );
    return primitives + [...this.stubs.values()].join('').replaceAll('(* black_box *)', '(* blackbox *)');
  }

  /** Returns whether a module of the user's takes the place of a primitive. */
  hide(name: string): boolean {
    if (!this.recipe.modulesHidePrimitives || !this.library.primitives.has(name)) return false;
    this.hidden.add(name);
    return true;
  }

  /** Takes away the primitives that the modules which Yosys has read are to replace. */
  giveWay(yosys: Shell, modules: readonly string[]): void {
    for (const name of modules)
      if (
        this.stubs.has(name) ||
        (this.library.primitives.has(name) && !this.isStub(name) && this.hide(name))
      )
        yosys.run(`delete =${name}`);
  }

  /** Returns whether to read the sources again. An included file or a macro may name a primitive that they do not. */
  learn(errors: readonly Diagnostic[]): boolean {
    const progress = (): number => this.mentioned.size + this.hidden.size - this.stubs.size;
    const before = progress();
    for (const { text } of errors) {
      this.mention(text);
      const twice = /^Duplicate definition of '(.*)'/.exec(text)?.[1] ?? '';
      if (!this.stubs.delete(twice)) this.hide(twice);
    }
    return progress() > before;
  }

  /** Once the design is flat, the recipe needs what was hidden. */
  restore(yosys: Shell): void {
    if (this.hidden.size === 0) return;
    yosys.run(
      `read_verilog -lib -nooverwrite ${yosys.provide(this.recipe.declarations(yosys, () => false))}`,
    );
  }

  private mention(text: string): void {
    for (const [word] of text.matchAll(/\b[A-Z]\w+/g))
      if (this.library.primitives.has(word)) this.mentioned.add(word);
  }
}
