import type { FogOptions } from '../../render/lighting/fog.js';
import type { EnvironmentChoice } from '../../render/lighting/lighting-processor.js';
import type { ShadowSettings } from '../../render/lighting/shadows/shadow-settings.js';
import { Component, type ComponentDescriptor } from '../entities/component.js';

/** Sets the scene's environment, fog and shadow settings while it is active. A level needs at most one. Main thread only. */
export class EnvironmentComponent extends Component {
  static readonly descriptor: ComponentDescriptor = { type: 'environment' };

  /** `'studio'`, `'none'` or a panorama. Default: as the scene has it. */
  source: EnvironmentChoice | undefined;
  intensity = 1;
  fog: FogOptions | undefined;
  shadows: ShadowSettings = {};

  override onActivate(): void {
    const { lighting } = this.app.scene;
    const { environment, environmentIntensity, fog, shadows } = lighting;
    this.defer(() => Object.assign(lighting, { environment, environmentIntensity, fog, shadows }));
    lighting.environment = this.source ?? environment;
    lighting.environmentIntensity = this.intensity;
    lighting.fog = this.fog;
    lighting.shadows = this.shadows;
  }
}
