import { fail } from '../../shared/errors.js';
import type { ComponentDescriptor } from './component.js';

interface Described {
  readonly descriptor: ComponentDescriptor;
}

interface Item extends Described {
  readonly index: number;
}

/** A list of component types. Most entities have the same few, so each is sorted once. */
interface Combination {
  order?: readonly number[];
  readonly longer: WeakMap<ComponentDescriptor, Combination>;
}

const EMPTY: Combination = { longer: /* @__PURE__ */ new WeakMap() };

function byPrecedence(a: Item, b: Item): number {
  const [first, second] = [a.descriptor, b.descriptor];
  const byProviding = Number(!first.provides?.length) - Number(!second.provides?.length);
  return byProviding || (first.type < second.type ? -1 : first.type > second.type ? 1 : a.index - b.index);
}

function sort(components: readonly Described[]): number[] {
  const waiting = components.map(({ descriptor }, index) => ({ descriptor, index })).sort(byPrecedence);
  const providerOf = (service: string, user: Item): Item | undefined =>
    waiting.find((other) => other !== user && other.descriptor.provides?.includes(service));
  for (const component of waiting) {
    const { type, requires = [], incompatible = [] } = component.descriptor;
    for (const service of requires) {
      if (providerOf(service, component)) continue;
      fail(
        'missing-dependency',
        `component "${type}" requires the service "${service}"; add a component that provides it`,
      );
    }
    for (const service of incompatible) {
      const rival = providerOf(service, component)?.descriptor.type;
      if (rival)
        fail(
          'invalid-operation',
          `component "${type}" is incompatible with the service "${service}" of component "${rival}"`,
        );
    }
  }

  const isReady = (component: Item): boolean => {
    const isAwaited = (service: string): unknown => providerOf(service, component);
    return !component.descriptor.requires?.some(isAwaited) && !component.descriptor.dependsOn?.some(isAwaited);
  };
  const order: number[] = [];
  while (waiting.length > 0) {
    const next = waiting.findIndex(isReady);
    if (next < 0) {
      const types = waiting.map(({ descriptor }) => `"${descriptor.type}"`).join(', ');
      fail('invalid-operation', `there is a cycle among the services of the components ${types}`);
    }
    order.push(waiting.splice(next, 1)[0].index);
  }
  return order;
}

/**
 * The indices of components that are listed by age. Each comes after all providers of what it requires or depends on.
 * It refuses what cannot be activated.
 */
export function activationOrder(components: readonly Described[]): readonly number[] {
  let combination = EMPTY;
  for (const { descriptor } of components) {
    if (!combination.longer.has(descriptor)) combination.longer.set(descriptor, { longer: new WeakMap() });
    combination = combination.longer.get(descriptor) as Combination;
  }
  combination.order ??= sort(components);
  return combination.order;
}
