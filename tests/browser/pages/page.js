import * as heddle from '../../../dist/browser/index.js';
import { createQuadrants } from './quadrants.js';

const ticks = async (count) => {
  for (let tick = 0; tick < count; tick++) await new Promise(requestAnimationFrame);
};

Object.assign(globalThis, { heddle, createQuadrants, ticks, canvas: document.querySelector('canvas') });
