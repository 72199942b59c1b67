import { Camera } from '../../render/scene/camera.js';
import { Component, type ComponentDescriptor } from '../entities/component.js';

/** Looks down its entity's −Z. Of the active ones, that which was activated last is used. Main thread only. */
export class CameraComponent extends Component {
  static readonly descriptor: ComponentDescriptor = {
    type: 'camera',
    provides: ['camera'],
    requires: ['transform'],
    incompatible: ['camera'],
  };

  /** This and the next four are as in `CameraOptions`. */
  type: 'perspective' | 'orthographic' = 'perspective';
  fov = 45;
  height = 2;
  near = 0.1;
  far: number | undefined;
  /** While it is active. Change this to change the view. */
  declare camera: Camera | undefined;

  override onActivate(): void {
    const { type, fov, height, near, far, entity } = this;
    const { scene, cameras } = this.app;
    const camera = new Camera({ name: entity.name, type, fov, height, near, far, object: entity.object });
    cameras.push(camera);
    scene.camera = this.camera = camera;
  }

  override onDeactivate(): void {
    const { scene, cameras } = this.app;
    cameras.splice(cameras.lastIndexOf(this.camera as Camera), 1);
    if (scene.camera === this.camera) scene.camera = cameras.at(-1) ?? new Camera();
    this.camera = undefined;
  }
}
