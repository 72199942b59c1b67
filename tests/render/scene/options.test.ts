import { Camera, createBox, createRenderer, createSphere, Geometry } from 'heddle';
import { expect, test } from 'vitest';
import { failure } from '../../support/errors.js';
import { useRenderer } from './support.js';

const stage = useRenderer({ backend: 'null', workers: 0 });

test.each([
  ['a camera in place of options', (scene) => stage.renderer.render(scene, new Camera()), '{ camera }'],
  ['a time in place of options', (scene) => stage.renderer.render(scene, 16), 'an object of options, not 16'],
  ['a camera that is none', (scene) => stage.renderer.render(scene, { camera: {} }), 'must be a Camera'],
  ['sizes in place of options', () => createBox(2, 1, 1), 'its options are width, height, depth'],
  ["another shape's option", () => createSphere({ width: 2 }), "has no option 'width'"],
  ['a misspelt attribute', () => new Geometry({ positions: [], uv: [] }), "has no option 'uv'"],
  ['a field of view in place of options', () => new Camera(75), 'not 75'],
  ['a misspelt option of an object', (scene) => scene.add({ castShadow: false }), "'castShadow'"],
  ['a geometry among a placement', (scene) => scene.add(scene.add(), { geometry: createBox() }), "'geometry'"],
  ["another engine's option", () => createRenderer({ antialias: true }), "'antialias'"],
  ['a canvas that was not found', () => createRenderer({ canvas: null }), 'the canvas is null'],
  ['a change that only createRenderer takes', () => stage.renderer.configure({ workers: 2 }), "'workers'"],
])('%s is refused by name', async (_, action, words) => {
  const scene = stage.scene();
  const { code, message } = await failure(() => action(scene));
  expect(code).toBe('invalid-argument');
  expect(message).toContain(words);
});

test('a write to a copy of a transform, or to the settings, throws and is not lost unseen', () => {
  const object = stage.scene().add({ position: [1, 2, 3] });
  for (const [frozen, key] of [
    [object.position, 'x'],
    [object.rotation, 0],
    [stage.renderer.settings, 'exposure'],
  ]) {
    expect(() => Object.assign(frozen, { [key]: 5 })).toThrow(TypeError);
  }
  expect(object.position).toEqual([1, 2, 3]);
});

test('angles roll, then pitch, then turn', () => {
  const scene = stage.scene();
  const [x, y, z] = [0.3, -1.1, 2];
  const turned = scene.add().setRotationAbout([0, 1, 0], y);
  const pitched = scene.add({ parent: turned }).setRotationAbout([1, 0, 0], x);
  const rolled = scene.add({ parent: pitched }).setRotationAbout([0, 0, 1], z);
  const expected = Array.from(rolled.worldMatrix, (value) => expect.closeTo(value, 5));
  expect([...scene.add().setRotationFromEuler(x, y, z).worldMatrix]).toEqual(expected);
  expect(turned.descendants.map(({ index }) => index)).toEqual([pitched.index, rolled.index]);
});
