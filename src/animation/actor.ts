import { fail } from '../shared/errors.js';
import type { MotionData, RigNode } from '../shared/model-rig.js';
import { ActorInstance } from './actor-instance.js';
import { bindTracks, type Clip, packClip } from './clip.js';
import { PoseBuilder } from './jobs/pose-builder.js';
import { Motion } from './motion.js';
import { packSkeleton, type Skeleton } from './skeleton.js';

/** A motion, or the name or index of one of the actor's own. */
export type MotionReference = Motion | string | number;

/** What an actor is made from. A model's data will do. */
export interface ActorData {
  nodes: readonly RigNode[];
  motions?: readonly (Motion | MotionData)[];
}

const MOST_NAMES_LISTED = 100;

/**
 * The nodes and motions that all instances of a character share. It needs no GPU. Main thread only.
 *
 * @example
 * ```ts
 * const fox = new Actor({ nodes, motions }).createInstance();
 * fox.motions.playMotion('Run');
 * fox.motions.update(0.5);
 * fox.getNodeMatrix('head');
 * ```
 */
export class Actor {
  readonly nodeNames: readonly string[];
  readonly motions: readonly Motion[];
  /** @internal */
  readonly skeleton: Skeleton;
  private readonly clips = new WeakMap<Motion, Clip>();
  private readonly targetSets = new Map<string, number>();
  private ownBuilder: PoseBuilder | undefined;

  constructor(data: ActorData) {
    if (!Array.isArray(data?.nodes)) fail('invalid-argument', 'an actor needs an array of nodes');
    this.skeleton = packSkeleton(data.nodes);
    this.nodeNames = data.nodes.map((node) => node.name);
    this.motions = (data.motions ?? []).map((motion) => (motion instanceof Motion ? motion : new Motion(motion)));
    // A motion is packed when it is first played, but one that does not fit is refused now.
    for (const motion of this.motions) bindTracks(motion, this.skeleton);
  }

  /** Makes an instance that is in no scene. Adding a model to a scene makes one that is. */
  createInstance(): ActorInstance {
    return new ActorInstance(this);
  }

  /** The first motion with a name, or the one at an index. */
  findMotion(motion: MotionReference): Motion {
    if (motion instanceof Motion) return motion;
    const names = this.motions.map(({ name }) => name);
    return this.motions[find('motion', names, motion)];
  }

  /** The index of the first node with a name. An index is checked and returned. */
  findNode(node: string | number): number {
    return find('node', this.nodeNames, node);
  }

  /** @internal Where poses are worked out when the main thread asks for one. */
  get builder(): PoseBuilder {
    if (!this.ownBuilder) {
      this.ownBuilder = new PoseBuilder();
      this.ownBuilder.load(this.skeleton.words.f32, this.skeleton.words.i32, 0);
    }
    return this.ownBuilder;
  }

  /** @internal */
  clipOf(reference: MotionReference): Clip {
    const motion = this.findMotion(reference);
    const clip = this.clips.get(motion) ?? packClip(motion, this.skeleton, this.targetSets);
    this.clips.set(motion, clip);
    return clip;
  }
}

function find(kind: string, names: readonly string[], wanted: string | number): number {
  if (typeof wanted !== 'string' && typeof wanted !== 'number') {
    const forms = kind === 'motion' ? 'a name, an index or a Motion' : 'a name or an index';
    fail('invalid-argument', `a ${kind} is given as ${forms}, not as ${wanted === null ? 'null' : typeof wanted}`);
  }
  const index = typeof wanted === 'string' ? names.indexOf(wanted) : wanted;
  if (index in names) return index;
  const listed = names.slice(0, MOST_NAMES_LISTED).map((name, at) => `${at} ${JSON.stringify(name)}`);
  if (names.length > listed.length) listed.push(`and ${names.length - listed.length} more`);
  const shown = typeof wanted === 'string' ? JSON.stringify(wanted) : wanted;
  return fail('not-found', `there is no ${kind} ${shown}; the model has ${listed.join(', ') || 'none'}`);
}
