import { alias } from './alias.js';
import { findCells } from './cells.js';
import { cull } from './cull.js';
import type { GraphDeclaration } from './declarations.js';
import { findLifetimes } from './lifetimes.js';
import { inferLoadsAndStores } from './load-store.js';
import { merge } from './merge.js';
import { order } from './order.js';
import type { CompileOptions, Plan, Step } from './plan.js';
import { synchronize } from './synchronize.js';
import { validate } from './validate.js';

/**
 * Turns declarations into a plan. Pure, as is every stage, and linear in the number of cells that uses touch.
 * The stages make no closure for each scope: with those, collecting garbage took most of a large graph's time.
 */
export function compile(graph: GraphDeclaration, options: CompileOptions): Plan {
  const cells = findCells(graph);
  const warnings = validate(graph, cells, options.asyncQueues);
  const { sequence, dependencies } = order(graph, cells);
  const { live, culled } = options.culling ? cull(graph, cells, sequence) : { live: sequence, culled: [] };
  const contents = inferLoadsAndStores(graph, cells, live, options.discarding);
  const lifetimes = findLifetimes(graph, live, contents.zeroings);
  const { slots, slotOf } = alias(graph, lifetimes, options.aliasing);
  const passFirst = options.mergePasses ? merge(graph, live, contents, slotOf) : live.map((_, step) => step);
  const boundaries = synchronize(graph, cells, live, { dependencies, lifetimes }, options.asyncQueues);

  const passLast = new Array<number>(live.length);
  passFirst.forEach((first, step) => {
    passLast[first] = step;
  });
  const steps = live.map((scope, step): Step => {
    const { queueClass, isSubpass, waits, signals, presents } = boundaries[step];
    return {
      scope,
      queueClass,
      zeroings: contents.zeroings[step],
      targets: contents.targets[step],
      passFirst: passFirst[step],
      passLast: passLast[passFirst[step]],
      isSubpass,
      waits,
      signals,
      presents,
    };
  });
  return { steps, culled, dependencies, lifetimes, slots, slotOf, warnings };
}
