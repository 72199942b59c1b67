import type { BusDefinition } from './bus-definition.js';

/** What {@link TickBus} carries. */
export interface TickMessages {
  /** Both are in seconds. */
  onTick(deltaTime: number, time: number): void;
}

/** What {@link InputBus} carries. */
export interface InputMessages {
  /** `code` is a `KeyboardEvent.code`, such as `'KeyW'`. */
  onKey(code: string, isDown: boolean): void;
  /** `x` and `y` are fractions of the picture, from its top left. */
  onButton(button: number, isDown: boolean, x: number, y: number): void;
  /** How far the pointer moved with a button down, in heights of the picture. */
  onDrag(deltaX: number, deltaY: number): void;
  /** In notches. Above 0 is towards the user. */
  onWheel(delta: number): void;
}

/** Sent once a step, in the order of connection. A component or script that has `onTick` is connected. Any thread. */
export const TickBus: BusDefinition<TickMessages> = {
  name: 'heddle.Tick',
  addressPolicy: 'single',
  handlerPolicy: 'multiple',
};

/** A page's keyboard and pointer. They are queued, and so arrive at the start of a step. Any thread. */
export const InputBus: BusDefinition<InputMessages> = {
  name: 'heddle.Input',
  addressPolicy: 'single',
  handlerPolicy: 'multiple',
};
