import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import { checkDirection, checkFlag, checkNumber, checkTriple } from './checks.js';
import type { LightOptions, LightType } from './light-options.js';

export type LightValues = Readonly<Required<Omit<LightOptions, 'range'>> & { range: number | undefined }>;

/** What a light tells of its changes. */
export interface LightOwner {
  lightChanged(): void;
  removeLight(light: Light): void;
}

const OPTIONS: OptionNames<LightOptions> = {
  type: 0,
  name: 0,
  color: 0,
  intensity: 0,
  position: 0,
  direction: 0,
  range: 0,
  innerConeAngle: 0,
  outerConeAngle: 0,
  shadows: 0,
  enabled: 0,
};

const TYPES: readonly string[] = ['directional', 'point', 'spot'];
const MOST_INTENSITY = 1e12;

export function checkLight(options: LightOptions): LightValues {
  checkOptions('a light', options, OPTIONS);
  const { type, name = '', range } = options;
  if (!TYPES.includes(type)) fail('invalid-argument', `a light's type is ${type}, but must be ${TYPES.join(' or ')}`);
  const of = (field: string): string => `the ${field} of ${name ? `light '${name}'` : `a ${type} light`}`;
  const outerConeAngle = checkNumber(
    of('outerConeAngle'),
    options.outerConeAngle ?? Math.PI / 4,
    0,
    Math.PI / 2 + 1e-4,
  );
  return {
    type,
    name,
    color: checkTriple(of('color'), options.color ?? [1, 1, 1], 0, MOST_INTENSITY),
    intensity: checkNumber(of('intensity'), options.intensity ?? 1, 0, MOST_INTENSITY),
    position: checkTriple(of('position'), options.position ?? [0, 0, 0]),
    direction: checkDirection(of('direction'), options.direction ?? [0, 0, -1]),
    range: range === undefined || range === Infinity ? undefined : checkNumber(of('range'), range, 1e-6),
    innerConeAngle: checkNumber(of('innerConeAngle'), options.innerConeAngle ?? 0, 0, outerConeAngle),
    outerConeAngle,
    shadows: checkFlag(of('shadows option'), options.shadows ?? type === 'directional'),
    enabled: checkFlag(of('enabled option'), options.enabled ?? true),
  };
}

/**
 * A light of a scene, from `scene.addLight`. Its properties are those of {@link LightOptions}. Vectors are frozen:
 * assign a new one. Main thread only.
 */
export class Light extends Owned {
  private current: LightValues;
  private owner: LightOwner | undefined;

  /** @internal */
  constructor(options: LightOptions, owner: LightOwner) {
    super();
    this.current = checkLight(options);
    this.owner = owner;
  }

  /** @internal Replaced on every change, so that a frame in flight keeps what it read. */
  get values(): LightValues {
    return this.current;
  }

  /** Changes several properties at once, or none if one is invalid. */
  set(changes: Partial<Omit<LightOptions, 'type'>>): void {
    const owner = this.owner ?? fail('disposed', 'this light has been removed from its scene');
    checkOptions('light.set', changes, OPTIONS);
    if ('type' in changes && changes.type !== this.type)
      fail('invalid-argument', "a light's type is fixed; add another light");
    this.current = checkLight({ ...this.current, ...changes });
    owner.lightChanged();
  }

  get type(): LightType {
    return this.current.type;
  }
  get name(): string {
    return this.current.name;
  }
  get color(): readonly number[] {
    return this.current.color;
  }
  set color(color: readonly number[]) {
    this.set({ color });
  }
  get intensity(): number {
    return this.current.intensity;
  }
  set intensity(intensity: number) {
    this.set({ intensity });
  }
  get position(): readonly number[] {
    return this.current.position;
  }
  set position(position: readonly number[]) {
    this.set({ position });
  }
  get direction(): readonly number[] {
    return this.current.direction;
  }
  set direction(direction: readonly number[]) {
    this.set({ direction });
  }
  get range(): number | undefined {
    return this.current.range;
  }
  set range(range: number | undefined) {
    this.set({ range });
  }
  get innerConeAngle(): number {
    return this.current.innerConeAngle;
  }
  set innerConeAngle(innerConeAngle: number) {
    this.set({ innerConeAngle });
  }
  get outerConeAngle(): number {
    return this.current.outerConeAngle;
  }
  set outerConeAngle(outerConeAngle: number) {
    this.set({ outerConeAngle });
  }
  get shadows(): boolean {
    return this.current.shadows;
  }
  set shadows(shadows: boolean) {
    this.set({ shadows });
  }
  get enabled(): boolean {
    return this.current.enabled;
  }
  set enabled(enabled: boolean) {
    this.set({ enabled });
  }

  /** Removes it from its scene. */
  dispose(): void {
    this.owner?.removeLight(this);
    this.owner = undefined;
  }
}
