import type { MotionSystem } from '../../animation/motion-system.js';
import type { PlayOptions } from '../../animation/play-options.js';
import { fail } from '../../shared/errors.js';
import { Component, type ComponentDescriptor } from '../entities/component.js';
import { MeshComponent } from './mesh.js';

/** Plays the motions of its entity's model. Main thread only. */
export class ActorComponent extends Component {
  static readonly descriptor: ComponentDescriptor = {
    type: 'actor',
    provides: ['actor'],
    requires: ['mesh'],
    incompatible: ['actor'],
  };

  /** The name or index of a motion to play from its activation on. */
  motion: string | number | undefined;
  /** How to play that motion. */
  play: PlayOptions = {};

  /** Only while it is active. */
  get motions(): MotionSystem {
    const object = this.entity.findComponent(MeshComponent)?.object;
    return object?.motions ?? fail('invalid-operation', `${this.entity.label} has no active mesh to animate`);
  }

  override onActivate(): void {
    const { motions, motion, play } = this;
    if (motion !== undefined) motions.playMotion(motion, play);
  }
}
