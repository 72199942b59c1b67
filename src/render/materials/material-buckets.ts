import type { Image } from '../../rhi/images/image.js';
import type { BindGroupHandle } from '../../shared/handles.js';
import { Identities, intern } from '../../shared/identities.js';
import { mergeStates } from '../shaders/render-states.js';
import type { ShaderOptionValue } from '../shaders/shader-options.js';
import type { MaterialInterface } from '../shaders/shader-pipelines.js';
import type { ShaderSystem } from '../shaders/shader-system.js';
import { Texture } from '../textures/texture.js';
import type { MaterialSetup } from './compile-material.js';
import { MaterialBindGroup } from './material-bind-group.js';
import { layOutMaterial, readsMaterial } from './material-interface.js';
import type { MaterialRows } from './material-rows.js';
import type { MaterialShader, MaterialType } from './material-type.js';

/** One of the draws of a bucket's materials. */
export interface MaterialItem {
  readonly drawList: string;
  readonly sortKey: number;
  /** For `ShaderSystem.resolve`. */
  stateId(topology: GPUPrimitiveTopology): number;
}

/** What materials that differ only in their rows have in common. Their meshes can be drawn together. */
export interface MaterialBucket {
  /** Small, and used again once the bucket is empty. */
  readonly id: number;
  readonly items: readonly MaterialItem[];
  /** Group 2. Its handle stays the same for the bucket's life. */
  readonly bindGroup: { readonly handle: BindGroupHandle };
  /** The images that it samples and that frames draw into. A scope that draws it must declare them. */
  readonly outputs: readonly Image[];
}

interface Bucket extends MaterialBucket {
  readonly bindGroup: MaterialBindGroup;
  readonly key: string;
  readonly groupKey: string;
  members: number;
}

/** Sorts materials into buckets by their setup. */
export class MaterialBuckets {
  private readonly ids = new Identities();
  private readonly keys = new WeakMap<MaterialSetup, string>();
  private readonly buckets = new Map<string, Bucket>();
  private readonly groups = new Map<string, MaterialBindGroup>();
  private readonly emptied = new Set<Bucket>();
  private readonly freeIds: number[] = [];
  private readonly colors = new Map<string, Texture>();
  private outputs: readonly Image[] = [];
  /** The texture system's version when the bind groups were last brought up to date. */
  private texturesVersion = -1;

  constructor(private readonly shaders: ShaderSystem) {}

  /** The bucket for a setup. With none, one that draws nothing. */
  join(type: MaterialType, rows: MaterialRows, setup: MaterialSetup | undefined): MaterialBucket {
    const groupKey = `${this.ids.of(rows)} ${(setup?.textures ?? []).map((texture) => texture && this.ids.of(texture))}`;
    const key = `${groupKey} ${setup && intern(this.keys, setup, () => keyOf(setup))}`;
    const bucket = intern(this.buckets, key, (): Bucket => {
      const bindGroup = intern(this.groups, groupKey, () => this.createGroup(type, rows, setup?.textures ?? []));
      bindGroup.users++;
      const items = type.shaders.flatMap((entry) =>
        setup?.enabled[entry.index] ? this.createItem(type, entry, setup, bindGroup.layout) : [],
      );
      return {
        id: this.freeIds.pop() ?? this.buckets.size,
        items,
        bindGroup,
        get outputs() {
          return bindGroup.outputs;
        },
        key,
        groupKey,
        members: 0,
      };
    });
    bucket.members++;
    return bucket;
  }

  leave(bucket: MaterialBucket): void {
    if (--(bucket as Bucket).members === 0) this.emptied.add(bucket as Bucket);
  }

  /** Frees the buckets that are empty. */
  sweep(): void {
    for (const bucket of this.emptied) {
      this.emptied.delete(bucket);
      if (bucket.members > 0) continue;
      this.buckets.delete(bucket.key);
      this.freeIds.push(bucket.id);
      if (--bucket.bindGroup.users > 0) continue;
      bucket.bindGroup.dispose();
      this.groups.delete(bucket.groupKey);
      this.invalidate();
    }
  }

  invalidate(): void {
    this.texturesVersion = -1;
  }

  /** Brings the bind groups up to date, and returns the outputs of them all. */
  refresh(): readonly Image[] {
    if (this.texturesVersion !== this.shaders.textures.version) {
      for (const group of this.groups.values()) group.refresh();
      this.outputs = [...new Set([...this.groups.values()].flatMap(({ outputs }) => outputs))];
      this.texturesVersion = this.shaders.textures.version;
    }
    return this.outputs;
  }

  dispose(): void {
    this.sweep();
    for (const texture of this.colors.values()) texture.dispose();
  }

  private createGroup(type: MaterialType, rows: MaterialRows, textures: MaterialSetup['textures']): MaterialBindGroup {
    const { rhi, textures: system } = this.shaders;
    const layout = layOutMaterial(type, textures, ({ sampler }) => rhi.sampler(sampler).id);
    this.invalidate();
    return new MaterialBindGroup(rhi, system, rows, layout, type.name, (color) => {
      const texture = intern(this.colors, `${color}`, () => {
        const pixels = Uint8ClampedArray.from(color, (channel) => channel * 255);
        return new Texture({ width: 1, height: 1, format: 'rgba8unorm', pixels }, { name: 'fallback' });
      });
      return system.acquire(texture).image as Image;
    });
  }

  private createItem(
    type: MaterialType,
    entry: MaterialShader,
    setup: MaterialSetup,
    layout: MaterialInterface,
  ): MaterialItem {
    const { shader, drawList, index } = entry;
    const stateIds = new Map<GPUPrimitiveTopology, number>();
    const createState = (topology: GPUPrimitiveTopology): number => {
      const options: Record<string, ShaderOptionValue | undefined> = {};
      for (const { name, kind, min, defaultIndex } of shader.options.values()) {
        // An owned option that nothing has set keeps its default, whatever the pass says.
        const fallback = kind === 'boolean' ? defaultIndex > 0 : min + defaultIndex;
        options[name] =
          entry.options[name] ?? setup.options[name] ?? (type.ownedOptions.has(name) ? fallback : undefined);
      }
      // A shader that reads nothing of the material is the same for every set of textures.
      const isRead = readsMaterial(type, shader.reflection.stagesOf);
      const material = isRead ? layout : { ...layOutMaterial(type, [], () => 0), entries: [] };
      const renderStates = mergeStates(entry.renderStates, setup.renderStates[index]);
      return this.shaders.stateOf(shader, { options, renderStates, topology, material });
    };
    const stateId = (topology: GPUPrimitiveTopology): number => intern(stateIds, topology, () => createState(topology));
    return { drawList, sortKey: setup.sortKey, stateId };
  }
}

function keyOf({ options, enabled, renderStates, sortKey }: MaterialSetup): string {
  const states = renderStates.map((overrides, index) => enabled[index] && overrides);
  return JSON.stringify([Object.entries(options).sort(), states, sortKey]);
}
