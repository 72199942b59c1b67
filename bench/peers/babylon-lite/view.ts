// Bundled with the `babylon-lite-rh` condition, which makes the engine right-handed.
import * as lite from '@babylonjs/lite';
import { STEP_SECONDS } from '../../trial.js';
import type { ViewOptions } from '../babylon/view.js';

export interface View {
  engine: lite.EngineContext;
  scene: lite.SceneContext;
  draw(eye: number[]): void;
}

export async function createView(
  canvas: HTMLCanvasElement,
  options: ViewOptions,
  [x, y, z] = [0, 0, 0],
): Promise<View> {
  const { sun, fov, near, far } = options;
  const engine = await lite.createEngine(canvas, { msaaSamples: 1 });
  const scene = lite.createSceneContext(engine);
  scene.clearColor = { r: 0, g: 0, b: 0, a: 0 };
  lite.addToScene(scene, lite.createDirectionalLight(sun.direction as [number, number, number], sun.intensity));
  const camera = lite.createFreeCamera({ x: 0, y: 0, z: 1 }, { x, y, z });
  scene.camera = Object.assign(camera, { fov: (fov * Math.PI) / 180, nearPlane: near, farPlane: far });
  return {
    engine,
    scene,
    draw(eye) {
      camera.position.set(eye[0], eye[1], eye[2]);
      lite.renderFrame(engine, 1000 * STEP_SECONDS);
    },
  };
}
