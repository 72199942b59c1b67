import { orderChildren, type Report } from './order-children.js';
import type { Pass } from './pass.js';
import type { Attachment } from './pass-attachment.js';
import type { PassSlot } from './pass-options.js';
import { createBindings, type SlotBinding } from './slot-binding.js';
import { BROKEN, SlotResolver } from './slot-resolver.js';

/** Something that keeps a pass from running. */
export interface PassProblem {
  readonly pass: Pass;
  /** Begins with the pass's path. */
  readonly message: string;
}

/** A pass that runs. Edits leave it as it is, so a frame under way sees none of them. */
export interface ResolvedPass {
  readonly pass: Pass;
  readonly path: string;
  readonly bindings: readonly SlotBinding[];
  /** How many of the passes that follow it are its subtree. */
  readonly descendants: number;
}

export interface ResolvedTree {
  /** Depth first, without the disabled. */
  readonly passes: readonly ResolvedPass[];
  /** The disabled too. */
  readonly members: ReadonlySet<Pass>;
  readonly problems: readonly PassProblem[];
}

/** Orders a tree and finds what is in every slot. `outputs` are the pipeline's own globals. Changes no pass. */
export function resolveTree(root: Pass, outputs: ReadonlyMap<string, Attachment>, samples: number): ResolvedTree {
  const problems: PassProblem[] = [];
  const report: Report = (pass, problem) => problems.push({ pass, message: `pass "${pass.path}" ${problem}` });

  const order = new Map<Pass, number>();
  const running: { pass: Pass; descendants: number }[] = [];
  const globals = new Map<string, { pass: Pass; slot: PassSlot }>();
  const visit = (pass: Pass): void => {
    const entry = { pass, descendants: 0 };
    const { isRunning } = pass;
    const first = isRunning ? running.push(entry) : 0;
    order.set(pass, order.size);
    for (const [name, slotName] of pass.passLayout.globals) {
      const slot = pass.passLayout.slots.get(slotName);
      if (globals.has(name) || outputs.has(name)) report(pass, `gives the global "${name}", but that name is taken`);
      else if (slot) globals.set(name, { pass, slot });
    }
    checkSlotNames(pass, report);
    for (const child of orderChildren(pass.children, report)) visit(child);
    entry.descendants = running.length - first;
  };
  visit(root);

  const resolver = new SlotResolver(order, outputs, globals, samples, report);
  const passes = running.map(({ pass, descendants }): ResolvedPass => {
    const bindings = createBindings(pass.passLayout.slots.values(), (slot) => {
      const attachment = resolver.inSlot(pass, slot);
      const problem = attachment === BROKEN ? undefined : problemWithContent(pass, slot, attachment);
      if (problem) report(pass, problem);
      return attachment;
    });
    return { pass, path: pass.path, bindings, descendants };
  });
  return { passes, members: new Set(order.keys()), problems };
}

function checkSlotNames(pass: Pass, report: Report): void {
  const { slots, connections, fallbacks, globals } = pass.passLayout;
  for (const name of new Set([...connections.keys(), ...[...fallbacks].flat(), ...globals.values()])) {
    if (!slots.has(name)) report(pass, `has no slot "${name}"; it has ${[...slots.keys()].join(', ') || 'none'}`);
  }
  for (const [output, input] of fallbacks) {
    if (slots.get(output)?.type === 'input' || slots.get(input)?.type === 'output') {
      report(pass, `falls back from "${output}" to "${input}", but a fallback leads from an output to an input`);
    }
  }
}

function problemWithContent(pass: Pass, slot: PassSlot, attachment: Attachment | undefined): string | undefined {
  const { name, usage, optional } = slot;
  if (!attachment) {
    const ref = pass.passLayout.connections.get(name);
    const remedy = ref ? `"${ref}" is empty; enable what fills it, or give that pass a fallback` : 'connect it';
    return optional ? undefined : `has no attachment in slot "${name}": ${remedy}`;
  }
  const { id, format } = attachment;
  const isDepth = /depth|stencil/.test(format ?? '');
  const isImageUse = usage === 'color' || usage === 'resolve' || usage === 'depthStencil';
  const isBufferUse = usage === 'inputAssembly' || usage === 'indirect';
  const fits = isImageUse ? format && isDepth === (usage === 'depthStencil') : !isBufferUse || !format;
  return fits ? undefined : `uses slot "${name}" as ${usage}, but "${id}" is ${format ?? 'a buffer'}`;
}
