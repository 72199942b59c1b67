// What the frozen project's assets hold. The same is expected of the sources, the cache and the bundle.
import type { MaterialAsset, Model, PassTemplate, Shader } from 'heddle';
import { Texture } from 'heddle';
import { expect } from 'vitest';

const floats = (...values: number[]) => Float32Array.from(values);

/** `child.material`, with its parent, its type and the type's version updates. */
export function expectChildMaterial(asset: MaterialAsset): void {
  const { type } = asset;
  const material = asset.create();
  const rows = [...type.properties].map(([id, { type, defaultValue }]) => [
    id,
    type,
    defaultValue,
    material.getPropertyValue(id),
  ]);
  expect(rows.filter(([id]) => String(id).startsWith('ink.'))).toEqual([
    ['ink.color', 'color', [0.25, 0.5, 0.75, 1], [1, 0, 0, 1]],
    ['ink.bands', 'uint', 2, 6],
    ['ink.shift', 'int', -1, -1],
    ['ink.gain', 'float', 0.5, 0.75],
    ['ink.wet', 'bool', true, true],
    ['ink.finish', 'enum', 'gloss', 'matte'],
    ['ink.map.image', 'image', null, expect.any(Texture)],
    ['ink.map.uv', 'enum', 'Unwrapped', 'Unwrapped'],
    ['ink.map.offset', 'vector2', [1, 2], [1, 2]],
    ['ink.map.axis', 'vector3', [1, 2, 3], [1, 2, 3]],
    ['ink.map.bounds', 'vector4', [1, 2, 3, 4], [1, 2, 3, 4]],
  ]);
  expect(type.version).toBe(3);
  expect(Object.fromEntries(type.properties)).toMatchObject({
    'ink.color': { connection: { type: 'input', name: 'tint' } },
    'ink.bands': { max: 16 },
    'ink.shift': { min: -4, max: 4 },
    'ink.finish': { enumValues: ['matte', 'gloss'] },
    'ink.map.image': { colorSpace: 'linear', fallback: [0, 0, 0, 1] },
    'ink.map.uv': { enumValues: ['Tiled', 'Unwrapped'] },
  });
}

export function expectStandardMaterial({ values }: MaterialAsset): void {
  expect(values).toEqual({
    baseColor: [1, 0.75, 0.25, 1],
    metallic: 1,
    alphaMode: 'mask',
    normalTexture: expect.any(Texture),
  });
}

/** `flat.material`, whose type has a functor and a shader of its own. */
export function expectFlatMaterial(asset: MaterialAsset): void {
  expect(asset.values).toEqual({ 'flat.bright': true });
  expect(asset.type.shaders).toMatchObject([{ tag: 'glow', drawList: 'transparent', options: { steps: 2 } }]);
  expect([...asset.type.ownedOptions].sort()).toEqual(['bright', 'steps', 'textured']);
  expect(asset.create().metadata.get('flat.bright')).toEqual({ visibility: 'hidden' });
  expectGlowShader(asset.type.shaders[0].shader);
}

/** `glow.shadervariantlist`, with its `.shader`. */
export function expectGlowShader(shader: Shader): void {
  expect([shader.drawList, ...shader.options.keys()]).toEqual(['transparent', 'bright', 'textured', 'steps']);
  expect(shader.renderStates).toEqual({
    cullMode: 'front',
    depthBias: 2,
    depthBiasSlopeScale: 1.5,
    depthBiasClamp: 0.25,
    depthWrite: false,
    depthCompare: 'greater',
    stencil: {
      stencilFront: { compare: 'equal', failOp: 'zero', depthFailOp: 'invert', passOp: 'increment-clamp' },
      stencilBack: { compare: 'not-equal', failOp: 'keep', depthFailOp: 'replace', passOp: 'decrement-wrap' },
      stencilReadMask: 15,
      stencilWriteMask: 240,
    },
    writeMask: 7,
    blend: {
      color: { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha', operation: 'add' },
      alpha: { srcFactor: 'one', dstFactor: 'zero', operation: 'reverse-subtract' },
    },
  });
  const requests = [{ bright: false }, { bright: true }, { bright: true, textured: false, steps: 2 }];
  expect(requests.map((values) => shader.findVariantStableId(shader.variantId(values)).stableId)).toEqual([0, 4, 9]);
}

/** The four templates of `passes/list.pass`. */
export function expectPassTemplates(templates: PassTemplate[]): void {
  expect(templates).toMatchObject([
    {
      name: 'Draw',
      passClass: 'RasterPass',
      data: { drawList: 'extra', sort: 'depthThenKey', viewTag: 'Eye' },
      slots: [
        {
          name: 'Color',
          type: 'output',
          usage: 'color',
          view: { baseMipLevel: 0, mipLevelCount: 1 },
          clear: [0.1, 0.2, 0.4, 1],
          loadOp: 'clear',
          storeOp: 'store',
        },
        { name: 'Depth', type: 'output', usage: 'depthStencil', clear: 0.5, loadOp: 'clear', storeOp: 'discard' },
      ],
      images: [
        {
          name: 'Picture',
          format: 'rgba16float',
          mipLevels: 'full',
          sizeSource: 'Parent.PipelineOutput',
          sizeMultipliers: [0.5, 0.25],
        },
        { name: 'Distances', format: 'depth32float', sizeSource: 'This.Picture', multisampleSource: 'This.Picture' },
      ],
      connections: { Color: 'This.Picture', Depth: 'This.Distances' },
    },
    {
      name: 'Fill',
      passClass: 'FullScreenTriangle',
      data: { shader: { isCompute: false }, stencilReference: 3 },
      slots: [
        { name: 'Input', type: 'input', usage: 'shader', shaderInputName: 'source' },
        { name: 'Output', type: 'inputOutput', usage: 'color' },
      ],
    },
    {
      name: 'Count',
      passClass: 'ComputePass',
      data: { shader: { isCompute: true }, threads: [4, 1, 1] },
      slots: [
        { name: 'Earlier', type: 'input' },
        { name: 'Counts', type: 'output', usage: 'shader', shaderInputName: 'counts' },
      ],
      buffers: [{ name: 'Totals', lifetime: 'imported', size: 16 }],
      connections: { Earlier: 'This.Totals', Counts: 'This.Totals' },
      fallbacks: { Counts: 'Earlier' },
    },
    {
      name: 'Root',
      passClass: 'ParentPass',
      data: { globals: { Screen: 'PipelineOutput' } },
      slots: [{ name: 'PipelineOutput', type: 'inputOutput' }],
      requests: [
        { name: 'Scene', template: 'Draw', enabled: true, executeBefore: ['Show'] },
        {
          name: 'Show',
          template: 'Fill',
          connections: { Input: 'Scene.Color', Output: 'PipelineGlobal.Screen' },
          data: { constants: { gain: 2 } },
        },
        { name: 'Tally', template: 'Count', enabled: false, executeAfter: ['Show'] },
      ],
    },
  ]);
}

/** `flag.gltf`. */
export function expectFlagModel({ data }: Model): void {
  expect(data).toMatchObject({
    variants: ['Bare'],
    nodes: [
      { name: 'cloth', parent: -1, position: [0, 0, 0], morphWeights: [0.25], skin: 0 },
      { name: 'pole', parent: -1, position: [0, 1, 0], scale: [2, 2, 2] },
      {
        name: 'top',
        parent: 1,
        position: [0, 0, 4],
        rotation: [0, 1, 0, 0],
        visible: false,
        camera: { name: 'front', type: 'perspective', fov: 90, near: 0.5, far: 50 },
        light: {
          name: 'torch',
          type: 'spot',
          color: [1, 0.5, 0],
          intensity: 4,
          range: 3,
          innerConeAngle: 0.25,
          outerConeAngle: 0.5,
        },
      },
    ],
    skins: [{ joints: [1], inverseBindMatrices: floats(0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, -0.5, 0, 1) }],
    motions: [
      {
        name: 'Wave',
        tracks: [
          { node: 1, path: 'position', interpolation: 'linear', times: floats(0, 1), values: floats(0, 1, 0, 2, 1, 0) },
          { node: 0, path: 'morphWeights', interpolation: 'step', times: floats(0, 1), values: floats(0, 1) },
        ],
      },
    ],
  });
  const [{ geometry, material, variants }] = data.nodes[0].meshes;
  expect(geometry.checked).toMatchObject({
    topology: 'triangle-list',
    positions: floats(0, 0, 0, 1, 0, 0, 0, 1, 0),
    normals: floats(0, 0, 1, 0, 0, 1, 0, 0, 1),
    tangents: floats(1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1),
    uvs: floats(0, 0, 1, 0, 0, 1),
    uvs1: floats(1, 1, 0, 1, 1, 0),
    colors: floats(1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1),
    weights: floats(1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0),
    morphTargets: [{ positions: floats(0, 0, 0, 0, 0, 0, 0, 0.5, 0) }],
  });
  expect([[...geometry.checked.indices], [...geometry.checked.joints]]).toEqual([[0, 1, 2], Array(12).fill(0)]);
  const values = {
    baseColor: [1, 0.5, 0.25, 1],
    metallic: 0.25,
    roughness: 0.75,
    emissive: [0.5, 0, 0, 1],
    clearcoat: 0.5,
    doubleSided: true,
    alphaMode: 'mask',
    alphaCutoff: 0.25,
    'baseColorTexture.uvSet': 1,
    'baseColorTexture.offset': [0.5, 0],
    'baseColorTexture.scale': [2, 2],
  };
  expect(Object.keys(values).map((id) => material.getPropertyValue(id))).toEqual(Object.values(values));
  expect(material.getPropertyValue('baseColorTexture')).toMatchObject({
    sampler: { magFilter: 'nearest', addressModeU: 'clamp-to-edge', addressModeV: 'repeat' },
  });
  expect(variants.get('Bare').getPropertyValue('unlit')).toBe(true);
}
