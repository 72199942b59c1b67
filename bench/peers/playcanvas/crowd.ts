import * as pc from 'playcanvas';
import { CROWD_FOV, CROWD_SUN, createStepper, loadFoxes } from '../foxes.js';
import { onStage } from '../stage.js';
import { createView } from './view.js';

/** One state with a blend tree of two motions, which is cheaper than two layers. */
const blendGraph = (weight: number): object => ({
  layers: [
    {
      name: 'base',
      states: [
        { name: 'START' },
        {
          name: 'go',
          speed: 1,
          loop: true,
          blendTree: {
            type: pc.ANIM_BLEND_1D,
            parameter: 'weight',
            syncAnimations: false,
            children: [0, 1].map((point) => ({ name: `motion${point}`, point })),
          },
        },
      ],
      transitions: [{ from: 'START', to: 'go' }],
    },
  ],
  parameters: { weight: { name: 'weight', type: pc.ANIM_PARAMETER_FLOAT, value: weight } },
});

export default onStage(async (canvas, setup) => {
  const { members, near, far, target, cameraAt } = await loadFoxes(setup);
  const { app, draw } = await createView(canvas, { sun: CROWD_SUN, fov: CROWD_FOV, near, far });
  const model = await new Promise<pc.ContainerResource & { animations: pc.Asset[] }>((resolve, reject) =>
    app.assets.loadFromUrl('Fox.glb', 'container', (error, asset) =>
      error ? reject(error) : resolve(asset?.resource),
    ),
  );
  const foxes = members.map(({ position, heading, weight }) => {
    const fox = model.instantiateRenderEntity({ castShadows: false, receiveShadows: false });
    const place = new pc.Entity();
    place.setLocalPosition(...position);
    place.setLocalEulerAngles(0, heading * pc.math.RAD_TO_DEG, 0);
    place.addChild(fox);
    app.root.addChild(place);
    const anim = fox.addComponent('anim', { activate: true }) as pc.AnimComponent;
    anim.loadStateGraph(blendGraph(weight));
    for (const [index, { resource }] of model.animations.slice(-2).entries()) {
      anim.assignAnimation(`go.motion${index}`, resource as pc.AnimTrack);
    }
    return anim;
  });
  app.update(0);
  for (const [index, anim] of foxes.entries()) {
    // No public setter gives each motion of a tree a time of its own.
    const { clips } = anim.baseLayer._controller._animEvaluator;
    for (const [layer, clip] of clips.entries()) clip.time = members[index].phases[layer] * clip.track.duration;
  }
  const stepTo = createStepper();
  return (time) => draw(cameraAt(time), target, stepTo(time));
});
