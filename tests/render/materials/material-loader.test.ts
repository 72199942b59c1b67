import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { createMaterialLoader, HeddleError } from 'heddle';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { failure } from '../../support/errors.js';
import { shading, useShading } from '../../support/shading.js';
import { lacksSharedFiles, sharedPath } from '../../support/shared-files.js';

const rig = useShading();
const temporary = realpathSync(mkdtempSync(join(tmpdir(), 'heddle-materials-')));
afterAll(() => rmSync(temporary, { recursive: true }));

const png = await sharp(Uint8Array.of(100, 100, 100, 255), { raw: { width: 1, height: 1, channels: 4 } })
  .png()
  .toBuffer();
const input = (name) => ({ type: 'ShaderInput', name });
const TYPE = {
  version: 3,
  versionUpdates: [
    { toVersion: 3, actions: [{ op: 'setValue', name: 'base.gain', value: 0.2 }] },
    { toVersion: 2, actions: [{ op: 'rename', from: 'base.colour', to: 'base.color' }] },
  ],
  propertyLayout: {
    propertyGroups: [
      {
        name: 'base',
        properties: [
          { name: 'color', displayName: 'Color', type: 'Color', defaultValue: [0, 0, 1], connection: input('tint') },
          { name: 'gain', type: 'Float', defaultValue: 1, min: 0, max: 1 },
        ],
        propertyGroups: [{ $import: 'groups/detail.json' }],
      },
    ],
  },
  shaders: [{ file: 'shaders/flat.shader', tag: 'main' }],
};
const FILES = {
  'shaders/flat.wgsl': shading('#include "lib/shade.wgsl"\n#include "heddle/view"', 'return shade(in);'),
  'shaders/lib/shade.wgsl': `#include "../flat.wgsl"
    @option const useMap: bool; @option(0, 3) const level: u32;
    fn shade(in: Varyings) -> vec4f {
      let m = materialConstants(in.row);
      return m.tint * m.base_gain * select(vec4f(1), sample_base_detail_map(in.uv), useMap);
    }`,
  'shaders/flat.shader': { Source: 'flat.wgsl', DrawList: 'forward' },
  'groups/detail.json': {
    name: 'detail',
    properties: [
      { name: 'map', type: 'Image', colorSpace: 'linear' },
      { name: 'use', type: 'Bool', defaultValue: true },
    ],
    functors: [
      { type: 'UseTexture', args: { textureProperty: 'map', useTextureProperty: 'use', shaderOption: 'useMap' } },
    ],
  },
  'flat.materialtype': TYPE,
  'grey #1 100%.png': png,
  'a.material': { materialType: 'flat.materialtype' },
};
const material = (propertyValues, more = {}) => ({ materialType: 'flat.materialtype', propertyValues, ...more });

/** Writes the files above, with these over them, to a new folder, and gives a loader for it. */
async function project(files = {}, options = {}) {
  const root = mkdtempSync(join(temporary, 'p'));
  for (const [name, content] of Object.entries({ ...FILES, ...files })) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    const isRaw = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(join(root, name), isRaw ? content : JSON.stringify(content, undefined, 1));
  }
  const loader = await createMaterialLoader({ root, ...options });
  const load = (name = 'a.material') => loader.loadMaterial(join(root, name));
  return { root, loader, load, shader: (name) => loader.loadShader(join(root, name)) };
}
const draw = (asset) => rig.drawMaterial(rig.materials.acquire(asset.create()));

describe('materials', () => {
  test('values apply from the defaults through the ancestors to the material, which all share one type', async () => {
    const { load } = await project({
      'top.material': material({ 'base.color': [1, 0, 0], 'base.gain': 0.2 }),
      'middle.material': material({ 'base.gain': 0.4 }, { parentMaterial: 'top.material' }),
      'sub/leaf.material': material({ 'base.color': [0, 1, 0] }, { parentMaterial: '..\\middle.material' }),
    });
    const assets = await Promise.all(['a', 'middle', 'sub/leaf'].map((name) => load(`${name}.material`)));
    expect(new Set(assets.map(({ type }) => type)).size).toBe(1);
    expect(await draw(assets[0])).toEqual([0, 0, 255, 255]);
    expect(await draw(assets[1])).toEqual([102, 0, 0, 102]);
    expect(await draw(assets[2])).toEqual([0, 102, 0, 102]);
  });

  test('findOrCreate shares a material until it is disposed of, and create does not', async () => {
    const { load } = await project();
    const asset = await load();
    const shared = asset.findOrCreate();
    expect((await load()).findOrCreate()).toBe(shared);
    expect(asset.create()).not.toBe(shared);
    shared.dispose();
    expect(asset.findOrCreate().isDisposed).toBe(false);
  });

  test("an image is read in its property's colour space, and a group's functor sees the group's names", async () => {
    const { load } = await project({
      'a.material': material({ 'base.detail.map': 'grey #1 100%.png' }),
      'off.material': material({ 'base.detail.use': false }, { parentMaterial: 'a.material' }),
      'none.material': material({ 'base.detail.map': '' }, { parentMaterial: 'a.material' }),
    });
    expect(await draw(await load())).toEqual([0, 0, 100, 255]);
    expect(await draw(await load('off.material'))).toEqual([0, 0, 255, 255]);
    expect((await load('none.material')).create().metadata.get('base.detail.use')).toEqual({ visibility: 'hidden' });
  });

  test('values for an older version of the type are brought up to date', async () => {
    const { load } = await project({
      'v1.material': material({ 'base.colour': [1, 0, 0] }, { materialTypeVersion: 1 }),
      'v3.material': material({}, { materialTypeVersion: 3 }),
    });
    expect((await load('v1.material')).values).toEqual({ 'base.color': [1, 0, 0, 1], 'base.gain': 0.2 });
    expect((await load('v3.material')).values).toEqual({});
  });

  test('files in UTF-16 with CRLF and comments are read', async () => {
    const save = (text) => Buffer.from(`\uFEFF// saved\n${text}`.replaceAll('\n', '\r\n'), 'utf16le');
    const { load } = await project({
      'flat.materialtype': save(JSON.stringify(TYPE, undefined, 1)),
      'shaders/flat.wgsl': save(FILES['shaders/flat.wgsl']),
    });
    expect(await draw(await load())).toEqual([0, 0, 255, 255]);
  });

  test('a material can be of the standard type, or of a lit type with its own surface', async () => {
    const { load } = await project({
      'gold.material': { materialType: 'heddle/StandardPBR', propertyValues: { metallic: 1 } },
      'lit.wgsl': 'fn surface(input: Fragment) -> Surface { return defaultSurface(input); }',
      'flat.materialtype': { lightingModel: 'Standard', materialShaderCode: 'lit.wgsl' },
    });
    expect((await load('gold.material')).create().getPropertyValue('metallic')).toBe(1);
    const { bucket } = rig.materials.acquire((await load()).create());
    expect(bucket.items.map(({ drawList }) => drawList)).toEqual(['forward', 'shadow']);
  });

  test('a functor comes from the options, or from a script where that is allowed', async () => {
    const functorOf = (type, args) => ({ 'flat.materialtype': { ...TYPE, functors: [{ type, args }] } });
    const script = {
      ...functorOf('Script', { file: 'green.mjs', green: 0.4 }),
      'green.mjs':
        "export default ({ green }) => ({ properties: [], run: (c) => c.setConstant('tint', [0, green, 0, 1]) });",
    };
    expect((await failure((await project(script)).load())).code).toBe('access-denied');
    expect(await draw(await (await project(script, { allowScripts: true })).load())).toEqual([0, 102, 0, 255]);

    const functors = { Hide: ({ tag }) => ({ properties: [], run: (c) => c.enableShader(tag, false) }) };
    const hidden = await (await project(functorOf('Hide', { tag: 'main' }), { functors })).load();
    expect(rig.materials.acquire(hidden.create()).bucket.items).toEqual([]);
  });

  const typeWith = (more) => ({ 'flat.materialtype': { ...TYPE, ...more } });
  test.each([
    ['no type', { 'a.material': {} }, 'invalid-file', /a.material:1:1: "materialType" is missing/],
    ['a missing type', { 'a.material': { materialType: 'gone' } }, 'not-found', /a.material:2:18: cannot find "gone"/],
    [
      'a missing parent',
      { 'a.material': material({}, { parentMaterial: 'gone' }) },
      'not-found',
      /:4:20: cannot find "gone"/,
    ],
    [
      'a parent of another type',
      { 'a.material': material({}, { parentMaterial: 'b' }), b: { materialType: 'other' }, other: TYPE },
      'invalid-file',
      /:4:20: .* but its parent .* is of type ".*other"/,
    ],
    [
      'a cycle',
      { 'a.material': material({}, { parentMaterial: 'b' }), b: material({}, { parentMaterial: 'a.material' }) },
      'invalid-file',
      /cycle: .*a.material → .*b → .*a.material$/,
    ],
    [
      'a value of the wrong type',
      { 'a.material': material({ 'base.gain': true }) },
      'invalid-file',
      /:4:16: the property "base.gain" takes/,
    ],
    [
      'a key that stands twice',
      { 'a.material': '{ "materialType": "a", "materialType": "b" }' },
      'invalid-file',
      /twice/,
    ],
    ['an unknown property', { 'a.material': material({ lost: 1 }) }, 'not-found', /:4:11: .* no property "lost"/],
    [
      'a newer type',
      { 'a.material': material({}, { materialTypeVersion: 4 }) },
      'invalid-file',
      /for version 4 of its type/,
    ],
    ['a newer format', { 'a.material': { novel: 1, formatVersion: 2 } }, 'unsupported', /a\.material:.* of version 2/],
    [
      'a type in a newer format',
      { 'a.material': material({}), 'flat.materialtype': { formatVersion: 3 } },
      'unsupported',
      /of version 3/,
    ],
    [
      'a shader in a newer format',
      {
        'a.material': material({}),
        'flat.materialtype': { shaders: [{ file: 'new.shader' }] },
        'new.shader': { FormatVersion: 2 },
      },
      'unsupported',
      /new\.shader:.* of version 2/,
    ],
    [
      'a damaged image',
      { 'a.material': material({ 'base.detail.map': 'a.material' }) },
      'invalid-file',
      /cannot be decoded/,
    ],
    ['an unknown functor', typeWith({ functors: [{ type: 'Lua' }] }), 'unsupported', /no functor type "Lua"/],
    ['no shaders', typeWith({ shaders: [] }), 'invalid-file', /either "shaders" or "materialShaderCode"/],
    [
      'a group that imports itself',
      { 'groups/detail.json': { $import: 'detail.json' } },
      'limit-exceeded',
      /import itself/,
    ],
    [
      'a missing include',
      { 'shaders/lib/shade.wgsl': '\n#include "gone"' },
      'not-found',
      /shade.wgsl:2: cannot find "gone"/,
    ],
  ])('%s is named, with its place', async (_, files, code, message) => {
    expect(await failure((await project(files)).load())).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test('a compile error points into the included file', async () => {
    const { load, root } = await project({
      'shaders/lib/shade.wgsl': FILES['shaders/lib/shade.wgsl'].replace('m.tint', 'm.hue'),
    });
    expect((await failure(draw(await load()))).message).toContain(`${join(root, 'shaders/lib/shade.wgsl')}:5: `);
  });

  test('a file cannot reach outside the root, by path or by link, except through an alias', async () => {
    writeFileSync(join(temporary, 'outside.png'), png);
    const files = Object.fromEntries(
      ['../outside.png', 'link.png', '@up@/outside.png'].map((path, index) => [
        index,
        material({ 'base.detail.map': path }),
      ]),
    );
    const { load, root } = await project(files);
    symlinkSync(join(temporary, 'outside.png'), join(root, 'link.png'));
    const codes = await Promise.all(['0', '1', '2'].map(async (name) => (await failure(load(name))).code));
    expect(codes).toEqual(['access-denied', 'access-denied', 'not-found']);
    const aliased = await project(files, { aliases: { '@up@': temporary } });
    expect(await draw(await aliased.load('2'))).toEqual([0, 0, 100, 255]);
  });

  test('files load over HTTP, each once', async () => {
    const { root } = await project({ 'b.material': material({ 'base.gain': 0.2 }, { parentMaterial: 'a.material' }) });
    const requests = [];
    const server = createServer((request, response) => {
      requests.push(request.url);
      response.end(readFileSync(join(root, request.url)));
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const loader = await createMaterialLoader();
    const asset = await loader
      .loadMaterial(`http://127.0.0.1:${server.address().port}/b.material`)
      .finally(() => server.close());
    expect(await draw(asset)).toEqual([0, 0, 51, 51]);
    expect([requests.length, new Set(requests).size]).toEqual([7, 7]);
  });

  test('any value put anywhere in a file gives a material or a named error', async () => {
    const { root } = await project({ 'a.material': material({ 'base.gain': 1 }, { materialTypeVersion: 1 }) });
    const pathsOf = (value) => [
      [],
      ...Object.entries(typeof value === 'object' ? value : {}).flatMap(([key, part]) =>
        pathsOf(part).map((path) => [key, ...path]),
      ),
    ];
    const put = (value, [key, ...rest], part) =>
      key === undefined ? part : Object.assign(structuredClone(value), { [key]: put(value[key], rest, part) });
    const places = ['a.material', 'flat.materialtype', 'groups/detail.json', 'shaders/flat.shader'].flatMap((name) => {
      const text = readFileSync(join(root, name), 'utf8');
      return pathsOf(JSON.parse(text)).map((path) => ({ file: join(root, name), text, path }));
    });
    const values = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.constantFrom('', '..', '\0', '__proto__', 'constructor', 'a.material'),
    );
    const property = fc.asyncProperty(fc.constantFrom(...places), values, async ({ file, text, path }, value) => {
      writeFileSync(file, JSON.stringify(put(JSON.parse(text), path, value)));
      try {
        (await (await createMaterialLoader({ root })).loadMaterial(join(root, 'a.material'))).create();
      } catch (error) {
        if (!(error instanceof HeddleError)) throw error;
      } finally {
        writeFileSync(file, text);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('shaders', () => {
  test('render states, entry points and the draw list are read', async () => {
    const { shader } = await project({
      'shaders/flat.shader': {
        Source: './flat.wgsl',
        DrawList: 'decals',
        ProgramSettings: { EntryPoints: [{ name: 'cover', type: 'Vertex' }] },
        RasterState: { CullMode: 'None', DepthBias: '10' },
        DepthStencilState: {
          Depth: { Enable: true, WriteMask: 'Zero', CompareFunc: 'Equal' },
          Stencil: { Enable: true, WriteMask: '0x0F', FrontFace: { Func: 'Always', PassOp: 'Replace' } },
        },
        GlobalTargetBlendState: { Enable: true, BlendSource: 'AlphaSource', BlendDest: 'AlphaSourceInverse' },
      },
    });
    const { drawList, renderStates, reflection } = await shader('shaders/flat.shader');
    expect([drawList, reflection.entryPoints]).toEqual(['decals', { vertex: 'cover' }]);
    expect(renderStates).toEqual({
      cullMode: 'none',
      depthBias: 10,
      depthWrite: false,
      depthCompare: 'equal',
      stencil: { stencilWriteMask: 15, stencilFront: { compare: 'always', passOp: 'replace' } },
      blend: { color: { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' }, alpha: {} },
    });
  });

  test('a variant list gives its shader a tree, and its ids are checked', async () => {
    const list = (...ids) => ({
      Shader: 'shaders/flat.shader',
      Variants: ids.map((StableId) => ({ StableId, Options: { useMap: 'true', level: '2' } })),
    });
    const { shader } = await project({ 'good.shadervariantlist': list(7), 'bad.shadervariantlist': list(7, 7) });
    const listed = await shader('good.shadervariantlist');
    expect(listed.findVariantStableId(listed.variantId({ useMap: true, level: 2 })).stableId).toBe(7);
    expect((await failure(shader('bad.shadervariantlist'))).message).toMatch(
      /bad.shadervariantlist:3:14: .*stable id 7/,
    );
  });
});

describe.skipIf(lacksSharedFiles)("O3DE's files parse, and all that they refer to and we lack is named", () => {
  const COMMON = 'Gems/Atom/Feature/Common';
  // Nine Lua functors, two others, two internal properties and two AZSL files.
  const STANDARD = ['StandardPBR_Metallic.lua', '"Transform2D"', '"castShadows"', '"StandardPBR.azsli" is AZSL'];
  test.each([
    [`${COMMON}/Assets/Materials/Types/StandardPBR.materialtype`, STANDARD, 15],
    [
      'Gems/AtomContent/TestData/Assets/TestData/Materials/Types/MinimalPBR.materialtype',
      ['MinimalPBR_ForwardPass.shader', 'Shadowmap.shader', 'DepthPass.shader'],
      3,
    ],
    [`${COMMON}/Assets/Materials/Presets/MacBeth/01_dark_skin.material`, [...STANDARD, '00_illuminant.material'], 16],
    [
      `${COMMON}/Assets/Materials/Presets/MacBeth/01_dark_skin_tex.material`,
      ['01_dark_skin_sRGB.tif', '00_illuminant.material'],
      17,
    ],
    [`${COMMON}/Assets/Materials/Presets/PBR/default_grid.material`, [...STANDARD, 'default_normal.tif'], 18],
    [`${COMMON}/Assets/Materials/Presets/PBR/metal_gold.material`, ['BasePBR.materialtype'], 1],
    ['AutomatedTesting/Levels/ShaderReloadTest/billboard_visualize_rtt.material', STANDARD, 15],
  ])('%s', async (path, lacking, count) => {
    const root = sharedPath('data/o3de');
    const loader = await createMaterialLoader({
      root,
      aliases: { '@gemroot:Atom_Feature_Common@': join(root, COMMON) },
    });
    const { message } = await failure(
      loader[path.endsWith('type') ? 'loadMaterialType' : 'loadMaterial'](join(root, path)),
    );
    const faults = message.split(' | ');
    expect(faults).toHaveLength(count);
    for (const fault of faults)
      expect(fault).toMatch(/:\d+:\d+: (cannot find|there is no (functor type|internal property)|.* is AZSL)/);
    for (const name of lacking) expect(message).toContain(name);
  });
});

test('a shader file can include each public module', async () => {
  const source = `#include "heddle/full-screen"\n#include "heddle/view"\n@fragment fn main() -> @location(0) vec4f { return vec4f(view.time); }`;
  const { loader, root } = await project({ 'post.shader': { Source: 'post.wgsl' }, 'post.wgsl': source });
  expect((await loader.loadShader(join(root, 'post.shader'))).isCompute).toBe(false);
});
