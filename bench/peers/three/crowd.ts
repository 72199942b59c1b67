import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { clone } from 'three/addons/utils/SkeletonUtils.js';
import { AnimationMixer, PerspectiveCamera } from 'three/webgpu';
import { HEIGHT, WIDTH } from '../../trial.js';
import { CROWD_FOV, CROWD_SUN, createStepper, loadFoxes } from '../foxes.js';
import { onStage } from '../stage.js';
import { createView } from './view.js';

export default onStage(async (canvas, setup) => {
  const { scene, draw } = await createView(canvas, CROWD_SUN);
  const { file, members, near, far, target, cameraAt } = await loadFoxes(setup);
  const model = await new GLTFLoader().parseAsync(file, '');
  const mixers = members.map(({ position, heading, phases, weights }) => {
    const fox = clone(model.scene);
    fox.position.fromArray(position);
    fox.rotation.y = heading;
    scene.add(fox);
    const mixer = new AnimationMixer(fox);
    for (const [layer, clip] of model.animations.slice(-2).entries()) {
      mixer.clipAction(clip).setEffectiveWeight(weights[layer]).play().time = phases[layer] * clip.duration;
    }
    return mixer;
  });
  const camera = new PerspectiveCamera(CROWD_FOV, WIDTH / HEIGHT, near, far);
  const stepTo = createStepper();
  return (time) => {
    const step = stepTo(time);
    for (const mixer of mixers) mixer.update(step);
    camera.position.fromArray(cameraAt(time));
    camera.lookAt(...target);
    draw(camera);
  };
});
