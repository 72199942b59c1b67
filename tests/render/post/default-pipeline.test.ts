import { Camera, createDefaultPipeline, createMaterial, FullScreenTrianglePass, Texture } from 'heddle';
import { describe, expect, it } from 'vitest';
import { colorShader, scale } from '../../support/passes.js';
import { square, useRenderer } from '../scene/support.js';

// Checking for GPU errors by scope would keep render passes from merging. An error still fails the test, as a warning.
const stage = useRenderer({ checkGpuErrors: false });
const BARE = { samples: 1, shadows: false, bloom: false, toneMapping: 'none' };
/** A linear colour, and its sRGB bytes. */
const [COLOR, ENCODED] = [
  [0.18, 0.503, 0.002],
  [118, 188, 7, 255],
];

/** A scene with an unlit square of side 4 in its middle. */
function sceneOf(settings, material = {}) {
  const pipeline = createDefaultPipeline(settings);
  const scene = stage.scene(pipeline);
  scene.environment = 'none';
  const add = (options, placement = {}) =>
    scene.add({ geometry: square(4), material: createMaterial({ unlit: true, ...options }), ...placement });
  return { pipeline, scene, add, object: add({ baseColor: COLOR, ...material }), shoot: () => stage.shoot(scene) };
}
const running = (pipeline) =>
  pipeline.root.children.filter((pass) => pass.enabled && !pass.skipped).map(({ name }) => name);
const blended = (...baseColor) => ({ baseColor, alphaMode: 'blend' });

describe('with everything off', () => {
  it('is one render pass straight to the output', async () => {
    const { pipeline, shoot } = sceneOf(BARE);
    const { at, passes, scopes } = await shoot();
    expect([at(0), at(3), passes, scopes, running(pipeline)]).toEqual([ENCODED, [0, 0, 0, 0], 1, 1, ['Forward']]);
  });

  it('blends in linear light in two passes while something is transparent, and goes back to one', async () => {
    const { add, shoot } = sceneOf({ ...BARE, background: '#0000ff' });
    const before = await shoot();
    const veil = add(blended(1, 0, 0, 0.25), { position: [3, 0, 1] });
    const during = await shoot();
    veil.remove();
    const after = await shoot();
    expect([before.passes, during.passes, after.passes]).toEqual([1, 2, 1]);
    expect([before.at(3), during.at(3), during.at(-3), during.at(-1)]).toEqual([
      [0, 0, 255, 255],
      [137, 0, 225, 255],
      [0, 0, 255, 255],
      ENCODED,
    ]);
    expect(after.data).toEqual(before.data);
  });

  it.each([
    ['an exposure', { exposure: 0.5 }],
    ['a background that is partly transparent', { background: '#00000080' }],
    ['normals', { show: 'normal' }],
    ['a tone curve', { toneMapping: 'agx' }],
  ])('takes two passes for %s', async (_title, changes) => {
    const { pipeline, shoot } = sceneOf(BARE);
    await shoot();
    pipeline.configure(changes);
    expect((await shoot()).passes).toBe(2);
  });

  it("gives a pass of the user's the HDR image", async () => {
    const { pipeline, shoot } = sceneOf(BARE, { baseColor: [0.09, 0.2515, 0.001] });
    await shoot();
    const double = pipeline.root.addChild(scale('Double', 'Resolve.Output', 2), { after: 'Resolve' });
    pipeline.root.findPass('ToneMapping').connect('Input', 'Double.Output');
    expect((await shoot()).at(0)).toEqual(ENCODED);
    double.enabled = false;
    expect((await shoot()).passes).toBe(1);
  });
});

describe('with the default settings', () => {
  it('runs only the passes that have work', async () => {
    const { pipeline, shoot } = sceneOf({});
    await shoot();
    expect(running(pipeline)).toEqual(['Shadows', 'Forward', 'Resolve', 'Bloom', 'ToneMapping']);
    expect(pipeline.validate()).toEqual([]);
  });

  it.each(['neutral', 'aces', 'agx', 'none'])('shows the background exactly with %s', async (toneMapping) => {
    const { at } = await sceneOf({ toneMapping, exposure: 1.5, background: '#336699' }).shoot();
    expect(at(3)).toEqual([0x33, 0x66, 0x99, 255]);
  });

  it('gives a half-covered pixel of a very bright surface half its alpha, and half its light over black', async () => {
    const { pipeline, object, shoot } = sceneOf({ toneMapping: 'none', exposure: 100 }, { baseColor: [1, 1, 1] });
    // A pixel is a quarter wide, so the edge halves the one that starts at x = 2.
    object.setPosition(0.125, 0, 0);
    expect((await shoot()).at(2.1)).toEqual([255, 255, 255, 128]);
    pipeline.configure({ background: '#000000' });
    expect((await shoot()).at(2.1)).toEqual([188, 188, 188, 255]);
  });

  it('has a glow around light above white, but not without bloom or tone mapping', async () => {
    const { pipeline, shoot } = sceneOf({ exposure: 8, background: '#000000' }, { baseColor: [1, 0, 0] });
    const beside = async (changes) => {
      pipeline.configure(changes);
      return (await shoot()).at(2.6)[0];
    };
    const glow = await beside({});
    expect(glow).toBeGreaterThan(50);
    expect(await beside({ bloom: { strength: 0.05 } })).toBeLessThan(glow);
    expect(await beside({ bloom: { threshold: 8 } })).toBe(0);
    expect(await beside({ bloom: false })).toBe(0);
    expect(await beside({ bloom: true, toneMapping: 'none' })).toBe(0);
  });

  it('shows base colours with no exposure or curve, and normals with no encoding', async () => {
    const { pipeline, shoot } = sceneOf({ show: 'base-color', exposure: 4, background: '#336699' });
    expect((await shoot()).at(0)).toEqual(ENCODED);
    pipeline.configure({ show: 'normal' });
    const { at } = await shoot();
    expect([at(0), at(3)]).toEqual([
      [expect.closeTo(127.5, -0.1), expect.closeTo(127.5, -0.1), 255, 255],
      [0x33, 0x66, 0x99, 255],
    ]);
  });

  it('copies the backdrop only while something transmits, and shows the background through it', async () => {
    const { pipeline, add, shoot } = sceneOf({ toneMapping: 'none', background: '#0000ff' });
    await shoot();
    expect(running(pipeline)).not.toContain('Backdrop');
    add({ unlit: false, transmission: 1, roughness: 0, ior: 1 }, { position: [2, 0, 1] });
    const { at } = await shoot();
    expect(running(pipeline)).toEqual(expect.arrayContaining(['Backdrop', 'Transmission']));
    expect([at(1), at(3)]).toEqual([ENCODED, [0, 0, 255, 255]]);
  });

  it('draws a second pipeline to a texture, in linear light, for the first to show', async () => {
    const { scene, object, add, shoot } = sceneOf(BARE);
    const output = new Texture({ width: 8, height: 8 });
    const camera = Object.assign(new Camera(), { type: 'orthographic', height: 1, near: 0, far: 20 });
    Object.assign(camera, { position: [20, 0, 10], target: [20, 0, 0] });
    object.setPosition(20, 0, 0);
    add({ baseColorTexture: output });
    scene.addRenderPipeline(createDefaultPipeline({ name: 'monitor', toneMapping: 'none' }), { camera, output });
    expect((await shoot()).at(0)).toEqual(ENCODED);
  });

  it('lets a pass draw over the finished picture', async () => {
    const { pipeline, shoot } = sceneOf({ background: '#ffffff' });
    const shader = colorShader('vec4f(0, 0, 0, 0.6)', '', { blend: 'premultiplied' });
    const slots = [{ name: 'Color', type: 'inputOutput', usage: 'color' }];
    pipeline.root.addChild(
      new FullScreenTrianglePass({ name: 'Dim', shader, slots, connections: { Color: 'ToneMapping.Output' } }),
    );
    expect((await shoot()).at(3)).toEqual([102, 102, 102, 255]);
  });
});

describe('settings', () => {
  it("follow the renderer's in the pipelines that it made, and in no other", async () => {
    const own = sceneOf({}).pipeline;
    const scene = stage.renderer.createScene();
    stage.renderer.configure({ background: '#102030' });
    const { at } = await stage.shoot(scene);
    scene.dispose();
    expect([at(0), own.settings.background]).toEqual([[16, 32, 48, 255], 'transparent']);
  });

  it('change the exposure without resolving the tree again', async () => {
    const { pipeline, shoot } = sceneOf({ toneMapping: 'none' }, { baseColor: [0.09, 0.2515, 0.001] });
    await shoot();
    const { passes } = pipeline;
    pipeline.configure({ exposure: 2 });
    expect((await shoot()).at(0)).toEqual(ENCODED);
    expect(pipeline.passes).toBe(passes);
  });

  it.each([
    [{ samples: 2 }, /samples is 2; use one of 1, 4/],
    [{ toneMapping: 'filmic' }, /use one of neutral, aces, agx, none/],
    [{ exposure: Number.NaN }, /exposure is NaN/],
    [{ show: 'depth' }, /show is "depth"/],
    [{ shadows: 'no' }, /shadows is "no"/],
    [{ bloom: { radius: 1 } }, /no option 'radius'; its options are strength, threshold/],
    [{ bloom: { threshold: 0 } }, /bloom threshold is 0/],
    [{ bloom: null }, /bloom is null/],
    [{ background: 'red' }, /background is "red"/],
    [{ background: [0, 0, 2] }, /numbers from 0 to 1/],
    [{ tonemapping: 'agx' }, /no option 'tonemapping'/],
  ])('refuse %j, and stay as they were', (changes, pattern) => {
    const pipeline = createDefaultPipeline();
    const { settings } = pipeline;
    expect(() => pipeline.configure({ exposure: 2, ...changes })).toThrow(pattern);
    expect(pipeline.settings).toBe(settings);
  });
});
