import type { BindGroup } from '../../rhi/pipelines/bind-group.js';
import type { Rhi } from '../../rhi/rhi.js';
import { intern } from '../../shared/identities.js';
import type { TextureSystem } from '../textures/texture-system.js';
import { BindingCache, type Cached } from './binding-cache.js';
import { BindingFiller, type Filling, isSameList, type Srgs } from './binding-filler.js';
import type { GroupLayout } from './group-layouts.js';
import type { ShaderResourceGroup } from './shader-resource-group.js';

/** The bind group for one layout and list of SRGs. */
interface Answer {
  readonly layout: GroupLayout;
  readonly srgs: Srgs;
  readonly fillings: Filling[];
  /** For each SRG, whether a value comes from it. */
  isHolder: readonly boolean[];
  group: Cached<BindGroup> | undefined;
  version: number;
  lastFrame: number;
}

/** What no frame has asked for in about this many is freed. */
export const IDLE_FRAMES = 64;
const SWEEP_FRAMES = 16;

/** Versions only rise, so their sum changes whenever one does. An SRG that gives nothing matters only if it gains a name. */
function versionOf({ srgs, isHolder }: Answer): number {
  let sum = 0;
  for (let at = 0; at < srgs.length; at++) sum += isHolder[at] ? srgs[at].version : srgs[at].namesVersion;
  return sum;
}

/** Parts hear of their use only before a sweep and when one is replaced, which spares every `bind` from telling them. */
function markParts({ fillings, group }: Answer, frame: number): void {
  if (group) group.lastFrame = Math.max(group.lastFrame, frame);
  for (const { parts } of fillings) for (const part of parts) part.lastFrame = Math.max(part.lastFrame, frame);
}

/** Fills bind groups from shader resource groups. Asking again makes nothing, and changed data costs only its upload. */
export class SrgBinder {
  private readonly cache: BindingCache;
  private readonly filler: BindingFiller;
  /** By the first of their SRGs, which is the one that changes most from draw to draw. */
  private readonly answers = new Map<ShaderResourceGroup | undefined, Answer[]>();

  constructor(
    rhi: Rhi,
    private readonly textures: TextureSystem,
  ) {
    this.cache = new BindingCache(rhi, textures);
    this.filler = new BindingFiller(rhi, this.cache);
  }

  /** `owner` is the shader's name. */
  bind(owner: string, layout: GroupLayout, srgs: Srgs): BindGroup {
    const answer = this.find(layout, srgs) ?? this.add(layout, srgs);
    answer.lastFrame = this.cache.frame;
    if (answer.version !== this.textures.version + versionOf(answer)) this.refill(answer, owner);
    return (answer.group as Cached<BindGroup>).value;
  }

  /** Counts as a use of the SRG's textures, which uploads them or starts their loaders. */
  admit({ textures }: ShaderResourceGroup): void {
    if (textures) for (const texture of textures.values()) this.cache.texture(texture);
  }

  endFrame(): void {
    const { cache, answers } = this;
    if (++cache.frame % SWEEP_FRAMES !== 0) return;
    const oldest = cache.frame - IDLE_FRAMES;
    for (const [first, all] of answers) {
      const live = all.filter(({ lastFrame }) => lastFrame >= oldest);
      if (live.length === 0) answers.delete(first);
      else answers.set(first, live);
      for (const answer of live) markParts(answer, answer.lastFrame);
    }
    cache.evict(oldest);
  }

  dispose(): void {
    this.answers.clear();
    this.cache.dispose();
  }

  private find(layout: GroupLayout, srgs: Srgs): Answer | undefined {
    const known = this.answers.get(srgs[0]);
    for (let at = 0; known && at < known.length; at++) {
      if (known[at].layout === layout && isSameList(known[at].srgs, srgs)) return known[at];
    }
    return undefined;
  }

  private add(layout: GroupLayout, srgs: Srgs): Answer {
    const answer = { layout, srgs: [...srgs], fillings: [], isHolder: [], group: undefined, version: -1, lastFrame: 0 };
    intern(this.answers, srgs[0], (): Answer[] => []).push(answer);
    return answer;
  }

  private refill(answer: Answer, owner: string): void {
    const { layout, srgs, fillings } = answer;
    // Until it has succeeded, so that the next call tries again.
    answer.version = -1;
    for (let at = 0; at < layout.bindings.length; at++) {
      const before = fillings[at];
      const filling = this.filler.fill(layout.bindings[at], srgs, before, owner);
      if (filling === before) continue;
      markParts(answer, answer.lastFrame);
      fillings[at] = filling;
      answer.group = undefined;
    }
    if (!answer.group) {
      answer.isHolder = srgs.map((srg) => fillings.some(({ holders }) => holders.includes(srg)));
      const resources = fillings.map(({ bound }) => bound);
      answer.group = this.cache.group(owner, layout, resources);
    }
    answer.version = this.textures.version + versionOf(answer);
  }
}
