import { Behaviour } from '../entities/behaviour.js';

/**
 * What a script module's default export extends. One that throws, in a hook or in a handler that it gave to `connect`,
 * is reported and stopped. Each activation and each reload makes a new instance. Main thread only.
 *
 * @example
 * ```ts
 * export default class Bob extends Script {
 *   height = 0.5;
 *   onTick(deltaTime: number, time: number) {
 *     this.entity.object.setPosition(0, this.height * Math.sin(time), 0);
 *   }
 * }
 * ```
 */
export abstract class Script extends Behaviour {}

export type ScriptClass = new () => Script;

/** Imports a script's module. */
export type ScriptImporter = () => Promise<{ default?: unknown }>;
