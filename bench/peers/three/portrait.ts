import { Box3, DirectionalLight, HemisphereLight, PerspectiveCamera, Scene, Sphere, Vector3 } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { Portrait } from '../../start.js';

interface Renderer {
  domElement: HTMLCanvasElement;
  info: { render: { triangles: number } };
  setSize(width: number, height: number): void;
  render(scene: Scene, camera: PerspectiveCamera): void;
}

/** The least that makes a framed, lit picture of the fox: no shadows, and no environment to filter. */
export async function drawPortrait(starting: Renderer | Promise<Renderer>, size: number): Promise<Portrait> {
  const [renderer, model] = await Promise.all([starting, new GLTFLoader().loadAsync('Fox.glb')]);
  const sun = new DirectionalLight(0xffffff, 3);
  sun.position.set(1, 2, 1);
  const scene = new Scene().add(model.scene, sun, new HemisphereLight(0xffffff, 0x444444));
  const { center, radius } = new Box3().setFromObject(model.scene).getBoundingSphere(new Sphere());
  const camera = new PerspectiveCamera(45, 1, radius / 100, radius * 10);
  camera.position.copy(center).add(new Vector3(1, 0.6, 1).setLength(2.6 * radius));
  camera.lookAt(center);
  renderer.setSize(size, size);
  renderer.render(scene, camera);
  return { dataUrl: renderer.domElement.toDataURL('image/png'), triangles: renderer.info.render.triangles };
}
