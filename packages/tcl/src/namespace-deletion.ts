import type { Machine } from './machine.ts';
import type { Namespace } from './namespace.ts';
import { type Frame, discard } from './variables.ts';

function isActive(m: Machine, namespace: Namespace): boolean {
  for (let caller = m.caller; caller; caller = caller.outer)
    if (caller.frame.namespace === namespace) return true;
  return m.frame.namespace === namespace;
}

function empty(m: Machine, namespace: Namespace): void {
  for (const [name, variable] of namespace.variables) {
    variable.link = undefined;
    discard(m, variable, namespace.qualify(name));
    variable.value = variable.elements = variable.watchers = undefined;
    if (namespace.parent) variable.orphaned = 'variable in deleted namespace';
    namespace.variables.delete(name);
  }
  for (const command of namespace.commands.values()) m.remove(command);
  detach(m, namespace);
  for (const child of namespace.children.values()) deleteNamespace(m, child);
  namespace.exports = [];
}

function detach(m: Machine, namespace: Namespace): void {
  const siblings = namespace.parent?.children;
  if (siblings?.get(namespace.name) === namespace) siblings.delete(namespace.name);
  for (const other of m.global.descendants()) other.path = other.path.filter((step) => step !== namespace);
  m.epoch++;
}

/** A namespace in which a frame runs loses its name at once, and what it holds when the last one ends. */
export function deleteNamespace(m: Machine, namespace: Namespace): void {
  if (namespace.dying) return detach(m, namespace);
  namespace.dying = namespace.parent !== undefined;
  for (const command of namespace.ensembles) m.remove(command);
  if (!namespace.parent || !isActive(m, namespace)) return empty(m, namespace);
  m.tidiesFrames = true;
  detach(m, namespace);
}

/** Does what is left to do when a frame has ended. */
export function tidyFrame(m: Machine, { layout, slots, namespace }: Frame): void {
  for (const [name, slot] of layout ?? []) {
    const variable = slots[slot];
    if (variable?.watchers || variable?.elements) discard(m, variable, name);
  }
  if (namespace.dying && !isActive(m, namespace)) empty(m, namespace);
}
