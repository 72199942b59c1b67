import * as pc from 'playcanvas';
import type { ViewOptions } from '../babylon/view.js';

export interface View {
  app: pc.Application;
  draw(eye: number[], target?: number[], step?: number): void;
}

export async function createView(canvas: HTMLCanvasElement, { sun, fov, near, far }: ViewOptions): Promise<View> {
  const graphicsDevice = await pc.createGraphicsDevice(canvas, { deviceTypes: ['webgpu'], antialias: false });
  const app = new pc.Application(canvas, { graphicsDevice });
  // It is for local lights, and there are none.
  app.scene.clusteredLightingEnabled = false;
  const light = new pc.Entity();
  // Its unit of intensity is π lux, and it shines down its Y axis.
  light.addComponent('light', { type: 'directional', intensity: sun.intensity / Math.PI });
  light.setRotation(new pc.Quat().setFromDirections(pc.Vec3.DOWN, new pc.Vec3(sun.direction).normalize()));
  app.root.addChild(light);
  const camera = new pc.Entity();
  camera.addComponent('camera', { fov, nearClip: near, farClip: far, clearColor: new pc.Color(0, 0, 0, 0) });
  app.root.addChild(camera);
  return {
    app,
    draw(eye, target = [0, 0, 0], step = 0) {
      camera.setPosition(eye[0], eye[1], eye[2]);
      camera.lookAt(target[0], target[1], target[2]);
      app.update(step);
      app.render();
    },
  };
}
