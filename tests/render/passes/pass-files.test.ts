import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Pass, PassLibrary, RasterPass } from 'heddle';
import { afterAll, describe, expect, it } from 'vitest';
import { failure } from '../../support/errors.js';
import { pipelineOf, usePassRunner } from '../../support/passes.js';
import { lacksSharedFiles, sharedPath } from '../../support/shared-files.js';

const runner = usePassRunner();
const folder = mkdtempSync(join(tmpdir(), 'heddle-passes-'));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name: string, content: unknown): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content, undefined, 1));
  return path;
}
const asset = (ClassName, ClassData) => ({ Type: 'JsonSerialization', Version: 1, ClassName, ClassData });
const writePass = (PassTemplate, name = `${PassTemplate.Name}.pass`) =>
  write(name, asset('PassAsset', { PassTemplate }));
const link = (LocalSlot, Pass, Attachment) => ({ LocalSlot, AttachmentRef: { Pass, Attachment } });
const templateOf = async (fields, options?) =>
  (await new PassLibrary().load(writePass({ Name: 'T', PassClass: 'ParentPass', ...fields }), options))[0];

describe('pass files', () => {
  it('make a pipeline that draws, from a descriptor, a list of templates and their shaders', async () => {
    write(
      'game/Shaders/tint.wgsl',
      `#include "heddle/full-screen"
      @srg(pass) var source: texture_2d<f32>;
      @srg(pass) var tint: vec4f;
      @fragment fn main(input: FullScreen) -> @location(0) vec4f {
        return tint * textureLoad(source, vec2i(), 0) * vec4f(vec2f(textureDimensions(source)), 1, 1);
      }`,
    );
    write('game/Shaders/tint.shader', { Source: 'tint.wgsl' });
    const templates = [
      {
        Name: 'Clear',
        PassClass: 'Scope',
        Slots: [
          {
            Name: 'Output',
            SlotType: 'Output',
            ScopeAttachmentUsage: 'RenderTarget',
            LoadStoreAction: { LoadAction: 'Clear', ClearValue: { Value: [0.2, '0.2', 0.2, 1] } },
          },
        ],
        ImageAttachments: [
          {
            Name: 'Image',
            SizeSource: {
              Source: { Pass: 'Parent', Attachment: 'PipelineOutput' },
              Multipliers: { WidthMultiplier: 0.5, HeightMultiplier: 0.25 },
            },
            MultisampleSource: { Pass: 'Pipeline' },
            ImageDescriptor: { Format: 'R8G8B8A8_UNORM' },
          },
        ],
        Connections: [link('Output', 'This', 'Image')],
      },
      { Name: 'Resolve', PassClass: 'MSAAResolvePass' },
      {
        Name: 'Tint',
        PassClass: 'FullScreenTriangle',
        PassData: { $type: 'FullscreenTrianglePassData', ShaderAsset: { FilePath: 'Shaders/tint.shader' } },
        Slots: [
          { Name: 'Input', SlotType: 'Input', ScopeAttachmentUsage: 'Shader', ShaderInputName: 'source' },
          { Name: 'Output', SlotType: 'Output', ScopeAttachmentUsage: 'RenderTarget' },
        ],
        FallbackConnections: [{ Input: 'Input', Output: 'Output' }],
      },
      {
        Name: 'Root',
        PassClass: 'ParentPass',
        Slots: [{ Name: 'PipelineOutput', SlotType: 'InputOutput' }],
        PassData: { PipelineGlobalConnections: [{ GlobalName: 'Screen', Slot: 'PipelineOutput' }] },
        PassRequests: [
          {
            Name: 'Resolve',
            TemplateName: 'Resolve',
            ExecuteAfter: ['Clear'],
            Connections: [link('Input', 'Clear', 'Output')],
          },
          { Name: 'Clear', TemplateName: 'Clear' },
          { Name: 'Off', TemplateName: 'Tint', Enabled: false, Connections: [link('Input', 'Resolve', 'Output')] },
          {
            Name: 'Tint',
            TemplateName: 'Tint',
            Connections: [link('Input', 'Off', 'Output'), link('Output', 'PipelineGlobal', 'Screen')],
            PassData: { ShaderDataMappings: { Float4Mappings: [{ Name: 'tint', Value: [1, 1, 3, 1] }] } },
          },
        ],
      },
    ];
    for (const template of templates) writePass(template, `game/Passes/${template.Name}.pass`);
    const AssetPaths = templates.map(({ Name }) => ({ Name, Path: `Passes/${Name}.pass` }));
    const descriptor = {
      Name: 'Game',
      MainViewTag: 'Eye',
      RootPassTemplate: 'Root',
      RenderSettings: { MultisampleState: { samples: 2 } },
    };

    const library = new PassLibrary();
    library.registerClass('Scope', Pass);
    await library.load(write('game/Passes/All.azasset', asset('AssetAliasesSourceData', { AssetPaths })), {
      root: join(folder, 'game'),
    });
    const pipeline = await library.loadPipeline(
      write('game/Game.azasset', asset('RenderPipelineDescriptor', descriptor)),
    );
    expect(pipeline).toMatchObject({ name: 'Game', mainViewTag: 'Eye', samples: 4 });
    // The shader multiplies red and green by the size of its input, 4 by 2.
    expect((await runner.draw(pipeline, 8, 8)).slice(0, 4)).toEqual([204, 102, 153, 255]);
  });

  it('give a raster pass its list, sort order and view, and a compute pass its threads', async () => {
    const raster = {
      DrawListTag: 'glass',
      DrawListSortType: 'KeyThenReverseDepth',
      PipelineViewTag: 'Mirror',
      Extra: [1],
    };
    expect((await templateOf({ PassData: raster })).data).toEqual({
      drawList: 'glass',
      sort: 'keyThenReverseDepth',
      viewTag: 'Mirror',
      extra: [1],
    });
    expect((await templateOf({ PassData: { ThreadCountX: 64, ThreadCountZ: 2 } })).data).toEqual({
      threads: [64, 1, 2],
    });
    expect((await templateOf({ PassData: { ThreadCountX: 64, FullscreenDispatch: true } })).data).toEqual({});
  });

  it('describe buffers, mip chains and views', async () => {
    const { images, buffers, slots } = await templateOf({
      ImageAttachments: [
        {
          Name: 'I',
          Lifetime: 'Imported',
          GenerateFullMipChain: true,
          ImageDescriptor: { Size: { Width: 4, Height: 2 }, ArraySize: 3 },
        },
      ],
      BufferAttachments: [{ Name: 'B', BufferDescriptor: { m_byteCount: 64 } }],
      Slots: [
        {
          Name: 'S',
          SlotType: 'Input',
          ImageViewDesc: { MipSliceMin: 1, MipSliceMax: 2, ArraySliceMin: 2, ArraySliceMax: 2 },
        },
      ],
    });
    expect(images).toEqual([{ name: 'I', lifetime: 'imported', mipLevels: 'full', width: 4, height: 2, arraySize: 3 }]);
    expect(buffers).toEqual([{ name: 'B', lifetime: 'transient', size: 64 }]);
    expect(slots[0].view).toEqual({
      baseMipLevel: 1,
      mipLevelCount: 2,
      baseArrayLayer: 2,
      arrayLayerCount: 1,
      dimension: '2d',
    });
  });

  it.each([
    ['R16G16_FLOAT', 'rg16float'],
    ['B8G8R8A8_UNORM_SRGB', 'bgra8unorm-srgb'],
    ['R32_UINT', 'r32uint'],
    ['R11G11B10_FLOAT', 'rg11b10ufloat'],
    ['D32_FLOAT', 'depth32float'],
    ['rgba16float', 'rgba16float'],
  ])('take %s as %s', async (Format, format) => {
    expect(
      (await templateOf({ ImageAttachments: [{ Name: 'I', ImageDescriptor: { Format } }] })).images[0].format,
    ).toBe(format);
  });

  it('name what WebGPU or the folder lacks', async () => {
    write('old.shader', { Source: 'old.azsl' });
    const { lacks } = await templateOf({
      PassData: { ShaderAsset: { FilePath: 'old.shader' } },
      PassRequests: [{ Name: 'C', TemplateName: 'C', PassData: { ShaderAsset: { FilePath: 'gone.shader' } } }],
      Slots: [{ Name: 'S', SlotType: 'Input', ScopeAttachmentUsage: 'ShadingRate' }],
      ImageAttachments: [{ Name: 'I', ImageDescriptor: { Format: 'R32G32B32_FLOAT' } }],
    });
    const patterns = [
      /"old.azsl" is AZSL/,
      /usage "ShadingRate"/,
      /format "R32G32B32_FLOAT"/,
      /T\.pass:\d+:\d+: cannot find "gone.shader"/,
    ];
    expect(lacks).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
  });

  it.each([
    ['bad JSON', '{\n  "ClassData": nope }', /bad\.pass:2:16: not valid JSON/],
    ['no template', '{}', /"ClassData.PassTemplate" is missing/],
    ['a version that is no number', '{ "Version": "new" }', /bad\.pass:1:14: .*version "new"/],
    ['another class', '{ "ClassName": "Prefab" }', /holds a "Prefab"/],
    [
      'an unknown slot type',
      '{ "ClassData": { "PassTemplate": { "Name": "T", "PassClass": "C",\n"Slots": [{ "Name": "S", "SlotType": "In" }] } } }',
      /bad\.pass:2:38: .*Slots\.0\.SlotType/,
    ],
  ])('with %s are refused at that place', async (_title, text, pattern) => {
    const library = new PassLibrary();
    const error = await failure(library.load(write('bad.pass', text)));
    expect([error.code, error.message, library.findTemplate('T')]).toEqual([
      'invalid-file',
      expect.stringMatching(pattern),
      undefined,
    ]);
  });

  it('of a newer version are refused as such', async () => {
    expect(await failure(new PassLibrary().load(write('new.pass', '{ "Version": 2, "ClassName": 7 }')))).toMatchObject({
      code: 'unsupported',
      message: expect.stringMatching(/new\.pass:1:14: .*of version 2, and this Heddle reads up to version 1/),
    });
  });

  it('cannot name a shader outside the root', async () => {
    write('secret.shader', {});
    const template = {
      Name: 'T',
      PassClass: 'ComputePass',
      PassData: { ShaderAsset: { FilePath: '../secret.shader' } },
    };
    const loading = new PassLibrary().load(writePass(template, 'inner/T.pass'), { root: join(folder, 'inner') });
    expect((await failure(loading)).code).toBe('access-denied');
  });
});

describe.skipIf(lacksSharedFiles)("O3DE's own files", () => {
  const root = sharedPath('data/o3de/Gems/Atom/Feature/Common/Assets');
  async function libraryOf(...names) {
    const library = new PassLibrary();
    for (const name of names) await library.load(`${root}/Passes/${name}.pass`, { root });
    return library;
  }

  it('give a raster pass that clears as the file says', async () => {
    const library = await libraryOf('DepthMax');
    const pass = library.createPass({ name: 'Max', template: 'DepthMaxPassTemplate', data: { drawList: 'depth' } });
    expect(pass).toBeInstanceOf(RasterPass);
    expect(library.findTemplate('DepthMaxPassTemplate')).toMatchObject({
      slots: [{ usage: 'depthStencil', clear: 1, stencilClear: 0 }, { usage: 'inputAssembly' }],
      images: [{ format: 'depth32float-stencil8', sizeSource: 'Parent.PipelineOutput', sampleCount: 1 }],
    });
    const problems = pipelineOf([pass], { slots: [{ name: 'PipelineOutput', type: 'inputOutput' }] }).validate();
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringContaining('no attachment in slot "SkinnedMeshes"'),
    ]);
  });

  it('all parse, and what they lack is named', async () => {
    const library = await libraryOf('MainPipeline', 'OpaqueParent', 'Forward', 'Mobile/Forward', 'Bloom', 'DepthMax');
    expect(library.missing('BloomPassTemplate')).toEqual([
      'the pass class "BloomParentPass"',
      ...['Downsample', 'Blur', 'Composite'].map((step) => `the template "Bloom${step}PassTemplate"`),
    ]);
    expect(library.missing('MobileForwardPassTemplate')).toEqual([
      'the attachment asset "Textures/BRDFTexture.attimage"',
    ]);
    const { code, message } = await failure(library.loadPipeline(`${root}/Passes/MainRenderPipeline.azasset`));
    expect(code).toBe('not-found');
    for (const name of ['SkinningPassTemplate', 'SsaoParentTemplate', 'DeferredFog.shader', 'BRDFTexture.attimage']) {
      expect(message).toContain(name);
    }
    expect(message).not.toContain('"OpaqueParentTemplate"');
  });

  it('include a list, whose absent files are named', async () => {
    const { code, message } = await failure(new PassLibrary().load(`${root}/Passes/PassTemplates.azasset`, { root }));
    expect([code, message]).toEqual([
      'not-found',
      expect.stringContaining('cannot find "Passes/MSAAResolveColor.pass"'),
    ]);
  });
});
