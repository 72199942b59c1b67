import type { ConstantValue } from '../shaders/pack-constants.js';
import type { RenderStates } from '../shaders/render-states.js';
import type { ShaderOptionValue } from '../shaders/shader-options.js';
import type { PropertyValue } from './property.js';

/** What an editor shows about a property. */
export interface PropertyMetadata {
  readonly visibility?: 'enabled' | 'disabled' | 'hidden';
  readonly description?: string;
  readonly min?: number;
  readonly max?: number;
}

/** What a functor can read and set. What it sets stays so until it sets it again. Main thread only. */
export interface FunctorContext {
  /** The value of a property that the functor declares. Colours and vectors are arrays; do not change them. */
  get<Value extends PropertyValue = PropertyValue>(id: string): Value;
  /** Sets a field of the material's row. */
  setConstant(name: string, value: ConstantValue): void;
  /** Sets an option that the type owns, in each of its shaders that has it. */
  setOption(name: string, value: ShaderOptionValue): void;
  /** Turns one of the type's draws on or off. */
  enableShader(tag: string, isEnabled: boolean): void;
  /** Overrides render states of one shader, or of all. A state given as `undefined` goes back to the type's. */
  setRenderStates(states: RenderStates, tag?: string): void;
  /** A whole number that orders draws within a list. Default 0. */
  setSortKey(sortKey: number): void;
  /** Lays these fields over what `material.metadata` has for the property. */
  setMetadata(id: string, metadata: PropertyMetadata): void;
}

/** Logic that turns properties into constants, options and render states. Main thread only. */
export interface Functor {
  /** It runs once for the type's defaults, and then for each material in which one of these has changed. */
  readonly properties: readonly string[];
  /** The options that it sets. They become the material's own, so no pass can change them. */
  readonly options?: readonly string[];
  run(context: FunctorContext): void;
}
