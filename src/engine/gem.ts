import type { PassClass } from '../render/passes/pass-library.js';
import type { FeatureProcessor, FeatureProcessorClass } from '../render/scene/feature-processor.js';
import { fail } from '../shared/errors.js';
import { checkOptions, type OptionNames } from '../shared/options.js';
import type { App } from './app.js';
import type { ComponentClass } from './entities/component.js';

/** The code of a gem: the default export of the module that its `gem.json` names as `main`. Main thread only. */
export interface Gem {
  /** For messages. A project gives it the path of its `gem.json`. */
  name?: string;
  components?: readonly ComponentClass[];
  /** Enabled on the app's scene. Headless, their `render` is never called. */
  featureProcessors?: readonly FeatureProcessorClass<FeatureProcessor>[];
  /** Classes for `app.passes`, by the names that `.pass` files use. */
  passes?: Readonly<Record<string, PassClass>>;
  /** Called after that of the gems before it. The place to add passes to `app.scene.pipelines`, which is empty headless. */
  activate?(app: App): void | Promise<void>;
  /** Called in the reverse order, once all entities are gone. */
  deactivate?(app: App): void;
}

const FIELDS: OptionNames<Gem> = {
  name: 0,
  components: 0,
  featureProcessors: 0,
  passes: 0,
  activate: 0,
  deactivate: 0,
};

export function checkGem(gem: Gem): Gem {
  if (!gem || ![Object.prototype, null].includes(Object.getPrototypeOf(gem)))
    fail('invalid-argument', 'a gem must be a plain object, such as { components: [Mine] }');
  checkOptions('a gem', gem, FIELDS);
  return gem;
}
