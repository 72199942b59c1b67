import { fail } from '../../shared/errors.js';
import { Component, type ComponentClass } from './component.js';

function check(type: ComponentClass): ComponentClass {
  if (type?.prototype instanceof Component && typeof type.descriptor?.type === 'string') return type;
  return fail(
    'invalid-argument',
    `${type?.name ?? type} must extend Component, and have a static descriptor with a type`,
  );
}

/** An app's component classes, by the types that prefabs use. */
export class ComponentTypes {
  private readonly classes = new Map<string, ComponentClass>();

  register(type: ComponentClass): void {
    const name = check(type).descriptor.type;
    if (this.classes.has(name)) fail('invalid-argument', `the component type "${name}" is taken`);
    this.classes.set(name, type);
  }

  resolve(type: ComponentClass | string): ComponentClass {
    if (typeof type !== 'string') return check(type);
    return (
      this.classes.get(type) ??
      fail(
        'not-found',
        `there is no component type "${type}"; enable its gem, or use ${[...this.classes.keys()].join(', ')}`,
      )
    );
  }
}
