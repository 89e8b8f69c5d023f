import { isDeepStrictEqual } from 'node:util';
import { reached, WeftError, type SourceLocation, type Stage } from '@weft/ir';
import { optPlugin } from '@weft/opt';
import { parseOptions, type Pass, type PassCall, type PassManager } from '@weft/pipeline';
import { suggestion } from '@weft/tcl-frontend';
import { z } from 'zod';
import { at } from './blame.ts';
import { editPasses, newCall, replace, type Call, type Edit } from './plan-edits.ts';

/** These declare no stage, as they keep a placement when they find nothing to do. */
const editsNetlist = (pass: Pass): boolean =>
  optPlugin.passes!.includes(pass) || /^(io|clock)_buffers$/.test(pass.name);

/** Applies a run's edits to each plan of a step, under Tcl as under a config. */
export class PipelineEdits {
  /** Steps that only call the pass of their name. No edit applies to them. */
  readonly commands = new Set<string>();
  /** In the order in which they last changed a plan. */
  private readonly applied = new Set<Edit>();
  private readonly reported = new Set<Edit>();
  private edits: Edit[] = [];
  private readonly builtIn: ReadonlyMap<string, Pass>;
  private readonly places = new WeakMap<PassCall, SourceLocation | undefined>();

  /** `placeOf` gives the line of a pass from outside. */
  constructor(
    private readonly manager: PassManager,
    private readonly placeOf: (pass: string) => SourceLocation | undefined,
  ) {
    this.builtIn = new Map(manager.passes);
    manager.editSteps((step, calls) => (this.commands.has(step) ? [...calls] : this.rewrite(step, calls)));
  }

  isStep(name: string): boolean {
    return this.manager.steps.has(name) && !this.commands.has(name);
  }

  /** The edits that have changed no plan. Each is given once. */
  takeIdle(): Edit[] {
    const idle = this.edits.filter((edit) => !this.applied.has(edit) && !this.reported.has(edit));
    for (const edit of idle) this.reported.add(edit);
    return idle;
  }

  /** Adds all or none. They may name `coming` passes, and take the place of their owner's earlier edits. */
  add(edits: readonly Edit[], coming: readonly Pass[] = [], owner?: string): void {
    const passes = new Map([...this.manager.passes, ...coming.map((pass) => [pass.name, pass] as const)]);
    for (const edit of edits) this.check(edit, passes);
    this.edits = [...this.edits.filter((edit) => owner === undefined || edit.owner !== owner), ...edits];
  }

  private check(edit: Edit, passes: ReadonlyMap<string, Pass>): void {
    const { steps } = this.manager;
    const refuse = (text: string): never => {
      throw new WeftError('Plugin 1-7', text, edit.location);
    };
    for (const place of edit.places) {
      if (place === 'read_constraints')
        refuse("Constraints are read by no step. Insert before 'opt_design'.");
      if (this.isStep(place) && edit.places.length > 1)
        refuse(`'${place}' is a step, so it must stand alone.`);
      if (this.isStep(place) && edit.kind === 'options' && !passes.has(place))
        refuse(
          `'${place}' is a step. Its options are the flags of its command, or go under 'steps' in a config.`,
        );
      if (!passes.has(place) && !steps.has(place))
        refuse(
          `There is no pass or step '${place}'.${suggestion(place, [...passes.keys(), ...steps.keys()])}`,
        );
    }
    const [home, ...homes] = edit.places.length > 1 ? edit.places.map((place) => this.stepsOf(place)) : [];
    const apart = homes.findIndex(
      (own) => home.length * own.length > 0 && !own.some((step) => home.includes(step)),
    );
    if (apart >= 0)
      refuse(
        `'${edit.places[0]}' and '${edit.places[apart + 1]}' are in different steps. Replace one, and remove the other.`,
      );
    if (edit.pass !== undefined) {
      const hint = suggestion(edit.pass, [...passes.keys()]) || ' Load the plug-in that has it first.';
      const { name, options } = passes.get(edit.pass) ?? refuse(`There is no pass '${edit.pass}'.${hint}`);
      // A step or another edit may give the rest.
      const each = z.object(options.shape).partial();
      at(edit.location, () => parseOptions(name, each, edit.options));
    }
  }

  /** The steps that usually run a pass. */
  private stepsOf(name: string): string[] {
    return [...this.manager.steps.keys()].filter(
      (step) => this.isStep(step) && this.usualPlan(step)?.some(({ pass }) => pass === name),
    );
  }

  /** The stage after each call. It refuses an order that cannot work, at the edit that made it. */
  stagesOf(step: string, start: Stage | undefined, calls: readonly PassCall[]): (Stage | undefined)[] {
    let stage = start;
    return calls.map((call, i) => {
      const pass = this.manager.passes.get(call.pass)!;
      const own = this.places.get(call);
      const refuse = (text: string): never => {
        const location = own ?? [...this.applied].at(-1)?.location;
        throw new WeftError('Plugin 1-8', `In ${step}, pass '${pass.name}' ${text}.`, location);
      };
      const where = i > 0 ? `after '${calls[i - 1].pass}'` : `when ${step} starts`;
      if (stage && (pass.needs === 'sources' ? stage !== 'sources' : !reached({ stage }, pass.needs)))
        refuse(`needs a design at the stage '${pass.needs}', but ${where} it is at '${stage}'`);
      if (stage && editsNetlist(pass) && reached({ stage }, 'packed') && !this.repacks(calls.slice(i + 1)))
        refuse(
          `changes the netlist, which would discard the '${stage}' stage that the design is at ${where}`,
        );
      // Every pass can start from the last stage, so this checks all but the order.
      at(own, () => this.manager.check(step, 'routed', [call]));
      return (stage = this.yieldOf(call) ?? stage);
    });
  }

  private repacks(calls: readonly PassCall[]): boolean {
    return calls.some(({ pass }) => pass === 'pack');
  }

  private yieldOf({ pass: name, options = {} }: PassCall, passes = this.manager.passes): Stage | undefined {
    const pass = passes.get(name);
    return pass?.yields?.(parseOptions(name, pass.options, options));
  }

  private rewrite(step: string, planned: readonly PassCall[]): PassCall[] {
    const start = planned.map((call): Call => ({ pass: call.pass, asked: [call], options: {} }));
    const usual = this.usualPlan(step) ?? planned;
    const end = (calls: readonly PassCall[]): Stage =>
      calls.reduce<Stage>((stage, call) => this.yieldOf(call, this.builtIn) ?? stage, 'sources');
    // `place_design -unplace` and the like stop short, and are left alone by edits to the step as a whole.
    const isWhole = reached({ stage: end(planned) }, end(usual));
    const edited = this.edits.reduce((calls, edit) => {
      const isOnStep = this.isStep(edit.places[0]) && edit.kind !== 'options';
      if ((isOnStep && edit.places[0] !== step) || (!isWhole && (isOnStep || edit.places.length > 1)))
        return calls;
      const next = isOnStep ? this.editStep(calls, edit, usual) : editPasses(calls, edit);
      if (!next) return calls;
      this.applied.delete(edit);
      this.applied.add(edit);
      return next;
    }, start);
    const calls = edited.map((call) => this.fit(step, call));
    this.stagesOf(step, undefined, calls);
    if (isWhole && planned.length === 1 && planned[0].pass === 'resume') this.warnOfResume(step, usual);
    return calls;
  }

  /** After edits, `place_design` mends the placement that it has, and so calls no placer. */
  private warnOfResume(step: string, usual: readonly PassCall[]): void {
    const places = [step, ...usual.map(({ pass }) => pass)];
    const byEdit = this.edits.findLast((edit) => edit.kind === 'replace' && places.includes(edit.places[0]));
    const name =
      byEdit?.pass ?? places.find((pass) => this.manager.passes.get(pass) !== this.builtIn.get(pass));
    if (name === undefined) return;
    const text = `Pass '${name}' does not run, as ${step} only mends the earlier placement. To place afresh, run ${step} -unplace first.`;
    this.manager.log.warning('Plugin 1-16', text);
  }

  /** What a step runs when it is given no option, if it can be. */
  private usualPlan(name: string): readonly PassCall[] | undefined {
    const step = this.manager.steps.get(name)!;
    const { data } = step.options.safeParse({}, { jitless: true });
    return data && step.plan(data);
  }

  private editStep(calls: readonly Call[], edit: Edit, usual: readonly PassCall[]): Call[] | undefined {
    if (edit.kind === 'remove') return [];
    if (edit.kind === 'before') return [newCall(edit), ...calls];
    if (edit.kind === 'after') return [...calls, newCall(edit)];
    // The passes that bring the design to the stage that the new one needs stay, as `pack` does for a placer.
    const { needs } = this.manager.passes.get(edit.pass!)!;
    const first = usual.findIndex(({ pass }) => reached({ stage: this.builtIn.get(pass)!.needs }, needs));
    if (first < 0) {
      const text = `Pass '${edit.pass}' cannot replace ${edit.places[0]}, where no pass starts from the stage '${needs}'.`;
      throw new WeftError('Plugin 1-8', text, edit.location);
    }
    const names = usual.slice(first).map(({ pass }) => pass);
    return replace(calls, edit, names);
  }

  /** Gives a replacement what the step asks of the pass that it replaces, and refuses what it cannot take. */
  private fit(step: string, { pass: name, asked, options, edit }: Call): PassCall {
    const pass = this.manager.passes.get(name)!;
    const location = edit?.location ?? this.placeOf(name);
    const due = asked.map((call) => this.yieldOf(call, this.builtIn)).findLast((stage) => stage);
    if (due && !pass.yields && !reached({ stage: pass.needs }, due)) {
      const text = `In ${step}, pass '${name}' must take the design on to '${due}', but does not declare that it \`yields\` a stage.`;
      throw new WeftError('Plugin 1-8', text, location);
    }
    const passed: Record<string, unknown> = {};
    for (const call of asked) {
      const original = this.builtIn.get(call.pass)!;
      for (const [key, value] of Object.entries(call.options ?? {})) {
        const field: z.ZodType | undefined = pass.options.shape[key];
        const fallback: unknown = original.options.shape[key]?.safeParse(undefined).data;
        const isUsual = pass !== original && (value === undefined || isDeepStrictEqual(value, fallback));
        if (field && !(isUsual && field.safeParse(undefined).success)) passed[key] = value;
        if (field || isUsual || pass === original) continue;
        const text =
          `${step} sets '${key}' of pass '${call.pass}' to ${JSON.stringify(value)}, but its replacement ` +
          `'${name}' has no such option. Give it one, or leave out the option of ${step} that asks for this.`;
        throw new WeftError('Plugin 1-9', text, location);
      }
    }
    const call = { pass: name, options: { ...passed, ...options } };
    this.places.set(call, location);
    return call;
  }
}
