import { createSphere, type Material } from 'heddle';
import { Component, type Gem } from 'heddle/engine';
import { fly } from './jobs.js';

class Fireflies extends Component {
  static descriptor = { type: 'fireflies', requires: ['transform'] };

  // Fields are the properties that a prefab can set.
  radius = 5;
  material: Material | undefined;
  private rows: number[] = [];

  onActivate() {
    const { scene, settings } = this.app;
    const cloud = scene.add({ parent: this.entity.object });
    this.defer(() => cloud.remove());
    const geometry = createSphere({ radius: 0.022, segments: 8 });
    const add = () => scene.add({ parent: cloud, geometry, material: this.material, castsShadow: false }).index;
    this.rows = Array.from({ length: settings.getUInt('/Fireflies/count') ?? 100 }, add);
  }

  onTick(_deltaTime: number, time: number) {
    const { rows, radius } = this;
    this.app.scene.schedule(fly, rows.length, { rows, radius, time });
  }
}

export default { components: [Fireflies] } satisfies Gem;
