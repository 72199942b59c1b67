import { messageOf } from '../../shared/errors.js';
import type { Guard } from '../buses/handler-table.js';
import {
  assignProperties,
  connectToTicks,
  type Properties,
  prepareBehaviour,
  shutDown,
} from '../entities/behaviour.js';
import { Component, type ComponentDescriptor } from '../entities/component.js';
import type { Script } from './script.js';

/**
 * Runs a script. It provides no service, so it activates after the components that do. An entity may have several.
 * Main thread only.
 */
export class ScriptComponent extends Component {
  static readonly descriptor: ComponentDescriptor = { type: 'script', requires: ['transform'] };

  /** The script's path among the assets. */
  module = '';
  /** In place of the defaults of the script's fields. */
  properties: Properties = {};
  /** The running instance. Undefined once it has been stopped. */
  declare script: Script | undefined;

  override onActivate(): void {
    this.run();
    this.app.scripts.users.add(this);
  }

  override onDeactivate(): void {
    this.app.scripts.users.delete(this);
    this.stop(true);
  }

  /** @internal */
  restart(): void {
    this.stop(true);
    this.run();
  }

  private run(): void {
    const type = this.app.scripts.classOf(this.module);
    if (!type) return;
    let script: Script | undefined;
    let isActivated = false;
    const onError = (error: unknown): void => {
      this.app.onWarning(`script "${this.module}" of ${this.entity.label} was stopped: ${messageOf(error)}`);
      if (this.script === script) this.stop(isActivated);
    };
    const guard: Guard = (call) => {
      try {
        const result = call();
        return result instanceof Promise ? result.catch(onError) : result;
      } catch (error) {
        return onError(error);
      }
    };
    guard(() => {
      script = new type();
      assignProperties(script, this.properties);
      this.script = Object.assign(script, { entity: this.entity });
      prepareBehaviour(script, guard);
      const activation: unknown = script.onActivate?.();
      isActivated = true;
      if (this.script === script) connectToTicks(script);
      return activation;
    });
  }

  private stop(wasActivated: boolean): void {
    const { script } = this;
    this.script = undefined;
    if (script) shutDown(script, `script "${this.module}"`, wasActivated);
  }
}
