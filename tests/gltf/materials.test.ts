import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { createTextureSource } from '../../src/gltf/decoders/texture-source.js';
import { failure } from '../support/errors.js';
import { GltfBuilder, read, solidKtx2 } from '../support/gltf-builder.js';

const PIXELS = [200, 100, 50, 0, 10, 20, 30, 128, 1, 2, 3, 255];
const image = (pixels = PIXELS, channels = 4) => sharp(Buffer.from(pixels), { raw: { width: 3, height: 1, channels } });
const png = await image().png().toBuffer();

function textured(bytes) {
  const builder = new GltfBuilder();
  return builder.material({ pbrMetallicRoughness: { baseColorTexture: builder.texture(bytes) } });
}

async function sourceOf(builder, key = 'baseColorTexture') {
  const { materials, textures, images } = await read(builder);
  const texture = textures[materials[0].textures[key].texture];
  return createTextureSource(images[texture.image], texture);
}

const pixelsOf = async (builder, key?) => [...(await (await sourceOf(builder, key))(new Set())).pixels];

describe('materials', () => {
  test("a primitive with no material gets glTF's default one", async () => {
    const [{ values }] = (await read(new GltfBuilder())).materials;
    expect(values).toMatchObject({ baseColor: [1, 1, 1, 1], metallic: 1, roughness: 1, alphaMode: 'opaque' });
  });

  test("every extension's factors and textures arrive, and only colours are sRGB", async () => {
    const builder = new GltfBuilder();
    const map = builder.texture(png);
    builder.material({
      alphaMode: 'MASK',
      alphaCutoff: 0.25,
      doubleSided: true,
      pbrMetallicRoughness: { baseColorTexture: map, metallicRoughnessTexture: map, metallicFactor: 7 },
      normalTexture: { ...map, scale: 2 },
      occlusionTexture: { ...map, strength: 0.1 },
      emissiveTexture: map,
      extensions: {
        KHR_materials_emissive_strength: { emissiveStrength: 9 },
        KHR_materials_ior: { ior: 1.33 },
        KHR_materials_specular: {
          specularFactor: 0.2,
          specularColorFactor: [2, 1, 0],
          specularTexture: map,
          specularColorTexture: map,
        },
        KHR_materials_clearcoat: {
          clearcoatFactor: 0.3,
          clearcoatRoughnessFactor: 0.4,
          clearcoatTexture: map,
          clearcoatRoughnessTexture: map,
          clearcoatNormalTexture: { ...map, scale: 3 },
        },
        KHR_materials_sheen: {
          sheenColorFactor: [0, 1, 0],
          sheenRoughnessFactor: 0.6,
          sheenColorTexture: map,
          sheenRoughnessTexture: map,
        },
        KHR_materials_transmission: { transmissionFactor: 0.7, transmissionTexture: map },
        KHR_materials_volume: {
          thicknessFactor: 4,
          attenuationDistance: 5,
          attenuationColor: [0, 0, 1],
          thicknessTexture: map,
        },
      },
    });
    const {
      materials: [{ values, textures: uses }],
      textures,
      images,
    } = await read(builder);
    expect(values).toMatchObject({
      alphaMode: 'mask',
      alphaCutoff: 0.25,
      doubleSided: true,
      metallic: 1,
      normalScale: 2,
      occlusionStrength: 0.1,
      emissiveStrength: 9,
      ior: 1.33,
      specular: 0.2,
      specularColor: [2, 1, 0],
      clearcoat: 0.3,
      clearcoatRoughness: 0.4,
      clearcoatNormalScale: 3,
      sheenColor: [0, 1, 0],
      sheenRoughness: 0.6,
      transmission: 0.7,
      thickness: 4,
      attenuationDistance: 5,
      attenuationColor: [0, 0, 1],
    });
    expect([Object.keys(uses).length, textures.length, images.length]).toEqual([14, 2, 1]);
    const colors = Object.keys(uses).filter((key) => textures[uses[key].texture].srgb);
    expect(colors).toEqual(['baseColorTexture', 'emissiveTexture', 'specularColorTexture', 'sheenColorTexture']);
  });

  test('a transform and a third coordinate set reach the material and the geometry', async () => {
    const builder = new GltfBuilder().attribute('TEXCOORD_2', [1, 2, 3, 4, 5, 6], 'VEC2');
    const extensions = { KHR_texture_transform: { offset: [0.5, 0], rotation: 1, texCoord: 2 } };
    const { materials, geometries } = await read(
      builder.material({ emissiveTexture: { ...builder.texture(png), extensions } }),
    );
    expect(materials[0].textures.emissiveTexture).toEqual({
      texture: 0,
      uvSet: 0,
      offset: [0.5, 0],
      rotation: 1,
      scale: [1, 1],
    });
    expect([...geometries[0].uvs]).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test('specular-glossiness becomes a coloured reflection and a roughness map', async () => {
    const builder = new GltfBuilder();
    const old = { diffuseFactor: [1, 0, 0, 1], specularFactor: [0, 0.5, 0], glossinessFactor: 0.5 };
    builder.material({ extensions: { KHR_materials_pbrSpecularGlossiness: old } });
    const expected = { baseColor: [1, 0, 0, 1], specularColor: [0, 0.5, 0], metallic: 0, roughness: 0.5, ior: 1000 };
    expect((await read(builder)).materials[0].values).toMatchObject(expected);
    Object.assign(old, { specularGlossinessTexture: builder.texture(png) });
    expect((await read(builder)).materials[0].values.roughness).toBe(1);
    expect((await pixelsOf(builder, 'metallicRoughnessTexture')).filter((_, i) => i % 4 === 1)).toEqual([
      255, 191, 128,
    ]);
    expect(await pixelsOf(builder, 'specularColorTexture')).toEqual(PIXELS);
  });

  test('variants map their names to materials', async () => {
    const builder = new GltfBuilder().material({ name: 'night' }).material({ name: 'day' });
    builder.primitive.extensions = { KHR_materials_variants: { mappings: [{ material: 0, variants: [1] }] } };
    builder.with({ extensions: { KHR_materials_variants: { variants: [{ name: 'plain' }, { name: '__proto__' }] } } });
    const { nodes, materials, variants } = await read(builder);
    expect(variants).toEqual(['plain', '__proto__']);
    expect(Object.entries(nodes[0].meshes[0].variants).map(([name, i]) => [name, materials[i].values.name])).toEqual([
      ['__proto__', 'night'],
    ]);
  });

  test('a variant that reads a set of coordinates which the geometry does not keep is warned of', async () => {
    const builder = textured(png);
    const variant = builder.json.materials.push({ emissiveTexture: { index: 0, texCoord: 2 } }) - 1;
    builder.primitive.extensions = { KHR_materials_variants: { mappings: [{ material: variant, variants: [0] }] } };
    builder.with({ extensions: { KHR_materials_variants: { variants: [{ name: 'lit' }] } } });
    expect((await read(builder)).warnings).toEqual([expect.stringContaining('a variant that reads others')]);
  });

  test('a sampler gives its filters and wrapping, and a plain filter turns mipmaps off', async () => {
    const builder = textured(png).with({
      samplers: [{ magFilter: 9728, minFilter: 9729, wrapS: 33071, wrapT: 33648 }],
    });
    expect((await read(builder)).textures[0]).toMatchObject({ mipmaps: true, sampler: { addressModeU: 'repeat' } });
    builder.json.textures[0].sampler = 0;
    const sampler = {
      magFilter: 'nearest',
      minFilter: 'linear',
      addressModeU: 'clamp-to-edge',
      addressModeV: 'mirror-repeat',
    };
    expect((await read(builder)).textures[0]).toMatchObject({ mipmaps: false, sampler });
  });
});

describe('images', () => {
  test('colours under transparent pixels are kept, each time the image is decoded', async () => {
    const load = await sourceOf(textured(png));
    const [first, second] = [await load(new Set()), await load(new Set())];
    expect([[...first.pixels], [...second.pixels]]).toEqual([PIXELS, PIXELS]);
    expect(second.pixels).not.toBe(first.pixels);
  });

  test('a colour profile is ignored', async () => {
    const tagged = await image().withIccProfile('p3').png().toBuffer();
    const start = tagged.indexOf('iCCP') - 4;
    const profile = tagged.subarray(start, start + tagged.readUInt32BE(start) + 12);
    expect(await pixelsOf(textured(Buffer.concat([png.subarray(0, 33), profile, png.subarray(33)])))).toEqual(PIXELS);
  });

  test('grey, 16-bit and palette images become 8-bit RGBA', async () => {
    const grey = () => image([0, 100, 255], 1);
    for (const made of [
      grey().toColourspace('b-w').png(),
      grey().toColourspace('grey16').png(),
      grey().toColourspace('rgb16').png(),
      grey().png({ palette: true }),
    ]) {
      expect(await pixelsOf(textured(await made.toBuffer()))).toEqual([
        0, 0, 0, 255, 100, 100, 100, 255, 255, 255, 255, 255,
      ]);
    }
  });

  test.each([
    ['jpeg', { progressive: true }, 3],
    ['jpeg', {}, 3],
    ['webp', {}, 3],
    ['webp', {}, 4],
    ['webp', { lossless: true }, 3],
  ])('the header of %s %j with %i channels gives its size', async (type, options, channels) => {
    const bytes = await image(PIXELS.slice(0, channels * 3), channels)
      .toFormat(type, options)
      .toBuffer();
    expect((await read(textured(bytes))).images[0]).toMatchObject({ type, width: 3, height: 1 });
  });

  test('a WebP source is preferred, and its fallback is never read', async () => {
    const builder = textured('absent.png');
    const { index } = builder.texture(await image([9, 8, 7, 6, 5, 4, 3, 2, 1], 3).webp({ lossless: true }).toBuffer());
    builder.json.textures[0].extensions = { EXT_texture_webp: { source: index } };
    expect(await pixelsOf(builder)).toEqual([9, 8, 7, 255, 6, 5, 4, 255, 3, 2, 1, 255]);
  });

  test('KTX2 becomes a format that the device has, unless its size is not whole blocks', async () => {
    const load = await sourceOf(textured(solidKtx2(8, [10, 20, 30, 40])));
    const plain = await load(new Set());
    expect([plain.format, plain.pixels.map(({ length }) => length)]).toEqual(['rgba8unorm-srgb', [256, 64, 16, 4]]);
    expect([...plain.pixels[3]]).toEqual([10, 20, 30, 40]);
    const features = new Set(['texture-compression-bc']);
    const packed = await load(features);
    expect([packed.format, packed.pixels.map(({ length }) => length)]).toEqual([
      'bc7-rgba-unorm-srgb',
      [64, 16, 16, 16],
    ]);
    expect((await (await sourceOf(textured(solidKtx2(6, [1, 2, 3, 4]))))(features)).format).toBe('rgba8unorm-srgb');
  });

  test.each([
    ['PNG', png.subarray(0, 60), 'image 0 cannot be decoded'],
    ['KTX2', solidKtx2(8, [0, 0, 0, 0]).subarray(0, 100), 'image 0 cannot be decoded'],
    ['other file', Buffer.from('GIF89a'), 'image 0 is not a PNG, JPEG, WebP or KTX2 file'],
  ])('a damaged %s is named', async (_, bytes, message) => {
    expect(await failure(sourceOf(textured(bytes)))).toMatchObject({
      code: 'invalid-file',
      message: expect.stringContaining(message),
    });
  });

  test('an image that claims to be huge is refused before it is decoded', async () => {
    const bytes = Buffer.from(png);
    bytes.writeUInt32BE(1e6, 16);
    expect((await failure(read(textured(bytes)))).message).toMatch(/image 0, at 1000000×1, passes .*limits\.imageSize/);
  });

  test('a missing image fails the load, or is one warning if the caller prefers', async () => {
    expect((await failure(read(textured('absent.png')))).code).toBe('not-found');
    const { materials, warnings } = await read(textured('absent.png'), { brokenImages: 'warn' });
    expect([materials[0].textures, warnings]).toEqual([{}, [expect.stringContaining('"absent.png"')]]);
  });
});
