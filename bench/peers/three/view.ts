import { DirectionalLight, type PerspectiveCamera, Scene, WebGPURenderer } from 'three/webgpu';
import { HEIGHT, WIDTH } from '../../trial.js';

export interface View {
  renderer: WebGPURenderer;
  scene: Scene;
  draw(camera: PerspectiveCamera): void;
}

export async function createView(
  canvas: HTMLCanvasElement,
  sun: { direction: number[]; intensity: number },
): Promise<View> {
  // The renderer counts frames in a loop of its own, and updates skeletons once in each. The benchmark turns that loop.
  let nextFrame = (): void => {};
  Object.assign(globalThis, { requestAnimationFrame: (callback: () => void) => (nextFrame = callback) });
  const renderer = new WebGPURenderer({ canvas, antialias: false, alpha: true });
  renderer.setSize(WIDTH, HEIGHT, false);
  await renderer.init();
  const scene = new Scene();
  // Otherwise the scene's own matrix is new in each frame, and so is every object's.
  scene.matrixAutoUpdate = false;
  const light = new DirectionalLight(0xffffff, sun.intensity);
  light.position.fromArray(sun.direction).negate();
  scene.add(light);
  return {
    renderer,
    scene,
    draw(camera) {
      nextFrame();
      renderer.render(scene, camera);
    },
  };
}
