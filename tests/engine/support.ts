import { createSimulator } from 'heddle';
import { Component, createApp } from 'heddle/engine';
import { onTestFinished } from 'vitest';
import { compilePrefab } from '../../src/assets/builders/prefabs/compile-prefab.js';

/** A headless app that goes when the test ends. */
export async function headlessApp(options = {}) {
  const warnings = [];
  const simulator = await createSimulator({ workers: 0 });
  onTestFinished(() => simulator.dispose());
  const app = await createApp(simulator, { onWarning: (message) => warnings.push(message), ...options });
  onTestFinished(() => app.dispose());
  return { app, warnings, simulator };
}

/** A component class that writes its hooks in a log. */
export function logging(log, descriptor, hooks = {}) {
  return class extends Component {
    static descriptor = descriptor;
    label = descriptor.type;
    onInit() {
      log.push(`init ${this.label}`);
    }
    onActivate() {
      hooks.onActivate?.(this);
      log.push(`+${this.label}`);
    }
    onDeactivate() {
      log.push(`-${this.label}`);
      hooks.onDeactivate?.(this);
    }
  };
}

/** Compiles the first of some prefabs, each given as its entities or as its whole text. */
export function compile(prefabs) {
  const textOf = (entities) =>
    typeof entities === 'object' ? JSON.stringify({ version: 1, entities }, null, 2) : entities;
  return compilePrefab(Object.keys(prefabs)[0], (path) => textOf(prefabs[path]));
}

export const worldPosition = (entity) => [...entity.object.worldMatrix.subarray(12, 15)];
