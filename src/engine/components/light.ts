import type { Light } from '../../render/lighting/light.js';
import type { LightType } from '../../render/lighting/light-options.js';
import { Component, type ComponentDescriptor } from '../entities/component.js';

/** A light that rides on its entity and shines down its −Z. Its properties are `LightOptions`. Main thread only. */
export class LightComponent extends Component {
  static readonly descriptor: ComponentDescriptor = { type: 'light', provides: ['light'], requires: ['transform'] };

  type: LightType = 'point';
  color: readonly number[] = [1, 1, 1];
  intensity = 1;
  range: number | undefined;
  innerConeAngle: number | undefined;
  outerConeAngle: number | undefined;
  shadows: boolean | undefined;
  /** While it is active. Change this to change the light. */
  declare light: Light | undefined;

  override onActivate(): void {
    const { type, color, intensity, range, innerConeAngle, outerConeAngle, shadows, entity } = this;
    const options = { type, name: entity.name, color, intensity, range, innerConeAngle, outerConeAngle, shadows };
    this.light = this.app.scene.addLight(options, entity.object);
  }

  override onDeactivate(): void {
    this.light?.dispose();
    this.light = undefined;
  }
}
