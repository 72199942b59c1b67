// Loaded in pages and in Node, so it is given the package.

/** A textured, skinned and animated sheet that casts a shadow on a floor, drawn by the default pipeline. */
export async function createFullScene(heddle, options) {
  const { createMaterial, createPlane, createRenderer, createRig, Geometry, Model, Texture } = heddle;
  const size = { width: 48, height: 32 };
  const renderer = await createRenderer({
    ...size,
    background: '#203040',
    waitForResources: true,
    capture: true,
    ...options,
  });
  const scene = renderer.createScene();
  scene.environment = 'none';
  const pixels = Uint8Array.of(255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 0, 255);
  const material = createMaterial({ metallic: 0, baseColorTexture: new Texture({ width: 2, height: 2, pixels }) });
  const geometry = new Geometry({
    positions: [-1, 0, 0, 1, 0, 0, 1, 2, 0, -1, 2, 0],
    normals: [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1],
    uvs: [0, 0, 1, 0, 1, 1, 0, 1],
    indices: [0, 1, 2, 0, 2, 3],
    joints: [0, 0, 1, 1].flatMap((joint) => [joint, 0, 0, 0]),
    weights: [0, 0, 1, 1].flatMap(() => [1, 0, 0, 0]),
  });
  const node = (name, rest) => ({
    name,
    parent: -1,
    position: [0, 0, 0],
    rotation: [0, 0, 0, 1],
    scale: [1, 1, 1],
    ...rest,
  });
  const identity = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const keys = { times: Float32Array.of(0, 1), values: Float32Array.of(0, 0, 0, 2, 0, 0) };
  const data = {
    nodes: [node('foot'), node('head'), node('sheet', { skin: 0, meshes: [{ geometry, material }] })],
    skins: [{ joints: [0, 1], inverseBindMatrices: Float32Array.from([...identity, ...identity]) }],
    motions: [{ name: 'lean', tracks: [{ node: 1, path: 'position', interpolation: 'linear', ...keys }] }],
  };
  scene.add(new Model({ ...data, rig: createRig(data) })).motions.showMotion('lean', 0.5);
  scene.add({ geometry: createPlane(), material, scale: [6, 6, 6] });
  scene.addLight({ type: 'directional', direction: [1, -1, -0.6], intensity: 3 });
  Object.assign(scene.camera, { position: [2, 4, 5], target: [0.5, 0.5, 0] });
  return { renderer, scene };
}
