import { describe, expect, test } from 'vitest';
import { createBoxField } from '../../src/demos/box-field.js';
import { createCity } from '../../src/demos/city.js';
import { createSwarm } from '../../src/demos/swarm.js';
import { usePictures } from '../cli/support.js';
import { closeTo } from '../support/gltf-builder.js';

const distinct = (objects, key) => new Set(objects.map((object) => object[key])).size;

describe('the benchmark scenes', () => {
  const pictures = usePictures({ backend: 'null', workers: 1, width: 64, height: 36, shadows: false, bloom: false });

  test('boxes of sides 0.5 to 1.5 are spread evenly through a cube 200 wide, the same way each time', () => {
    const field = createBoxField(8000, 8000);
    expect(field.positions).toEqual(createBoxField(8000, 16).positions);
    expect([Math.min(...field.sizes), Math.max(...field.sizes)]).toEqual(closeTo([0.5, 1.5], 2));
    expect([Math.min(...field.positions), Math.max(...field.positions)]).toEqual(closeTo([-100, 100], 1));
    const octants = Array(8).fill(0);
    for (let at = 0; at < 24_000; at += 3)
      octants[[0, 1, 2].reduce((sum, axis) => 2 * sum + +(field.positions[at + axis] > 0), 0)]++;
    for (const count of octants) expect(Math.abs(count - 1000)).toBeLessThan(100);
  });

  test('in a swarm of 16 meshes and 64 materials, box i rises by sin(t + i) and turns by t + i', async () => {
    using scene = pictures.renderer.createScene();
    scene.add({ name: 'an earlier object' });
    const { objects, field, update } = createSwarm(scene, { count: 6000 });
    expect([objects.length, distinct(objects, 'geometry'), distinct(objects, 'material')]).toEqual([6000, 16, 64]);
    for (const time of [1, 2.5]) {
      update(time);
      await pictures.renderer.render(scene, { time });
    }
    for (const i of [0, 1, 5999]) {
      const [x, y, z] = field.positions.subarray(i * 3);
      const [sin, cos] = [Math.sin(2.5 + i), Math.cos(2.5 + i)];
      expect([...objects[i].worldMatrix]).toEqual(
        closeTo([cos, 0, -sin, 0, 0, 1, 0, 0, sin, 0, cos, 0, x, y + sin, z, 1]),
      );
    }
    expect([Math.hypot(...scene.camera.position), scene.camera.fov]).toEqual(closeTo([60, 90]));
  });

  test('in a city each box has its own geometry, and about half are in view', async () => {
    using scene = pictures.renderer.createScene();
    expect(distinct(createCity(scene, { count: 1000 }).objects, 'geometry')).toBe(1000);
    const { triangles } = await pictures.renderer.render(scene);
    expect(Math.abs(triangles / 12 - 500)).toBeLessThan(80);
  });
});
