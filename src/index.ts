export { Actor, type ActorData, type MotionReference } from './animation/actor.js';
export type { ActorInstance, NodePose } from './animation/actor-instance.js';
export { Motion } from './animation/motion.js';
export type { MotionEvent, MotionListener } from './animation/motion-events.js';
export type { MotionInstance } from './animation/motion-instance.js';
export type { MotionSystem } from './animation/motion-system.js';
export type { PlayOptions } from './animation/play-options.js';
export { type ErrorCode, HeddleError } from './shared/errors.js';
export type { MotionData, RigNode, SkinData, TrackData } from './shared/model-rig.js';
