/** Parallel rays as of a sun, light all round from a point, or a cone of it. */
export type LightType = 'directional' | 'point' | 'spot';

/** A light in glTF's units. On an object, `position` and `direction` are in that object's space. */
export interface LightOptions {
  type: LightType;
  name?: string;
  /** Linear RGB. Default white. */
  color?: readonly number[];
  /** Lux for a directional light, else candela. Default 1. */
  intensity?: number;
  /** Default the origin. */
  position?: readonly number[];
  /** The way that the light travels. Default `[0, 0, -1]`. */
  direction?: readonly number[];
  /** The distance at which a point or spot light has faded out. Default: where it is too dim to see. */
  range?: number;
  /** Radians from a spot's axis at which it starts to fade. Default 0. */
  innerConeAngle?: number;
  /** Radians from a spot's axis at which it has faded out, at most π/2. Default π/4. */
  outerConeAngle?: number;
  /** Whether it casts shadows. Default true for a directional light, else false. */
  shadows?: boolean;
  /** Default true. */
  enabled?: boolean;
}
