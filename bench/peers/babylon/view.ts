import { Color4, DirectionalLight, Scene, TargetCamera, Vector3, WebGPUEngine } from '@babylonjs/core';

export interface ViewOptions {
  sun: { direction: number[]; intensity: number };
  fov: number;
  near: number;
  far: number;
}

export interface View {
  engine: WebGPUEngine;
  scene: Scene;
  draw(eye: number[], target?: number[]): void;
}

export async function createView(canvas: HTMLCanvasElement, { sun, fov, near, far }: ViewOptions): Promise<View> {
  const engine = new WebGPUEngine(canvas, { antialias: false, stencil: false, doNotHandleContextLost: true });
  await engine.initAsync();
  const scene = new Scene(engine);
  scene.useRightHandedSystem = true;
  scene.clearColor = new Color4(0, 0, 0, 0);
  new DirectionalLight('sun', Vector3.FromArray(sun.direction), scene).intensity = sun.intensity;
  const camera = new TargetCamera('camera', Vector3.Zero(), scene);
  Object.assign(camera, { fov: (fov * Math.PI) / 180, minZ: near, maxZ: far });
  return {
    engine,
    scene,
    draw(eye, target = [0, 0, 0]) {
      camera.position.fromArray(eye);
      camera.setTarget(Vector3.FromArray(target));
      engine.beginFrame();
      scene.render();
      engine.endFrame();
    },
  };
}
