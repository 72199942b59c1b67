// One file, so that one browser serves all.
import { describe } from 'vitest';
import { lacksChromium } from '../support/chromium.js';
import { testCanvas } from './canvas.js';
import { testInspector } from './inspector.js';
import { testLiveReload } from './live-reload.js';
import { testPictures } from './pictures.js';
import { useBrowser } from './support.js';
import { testThreads } from './threads.js';
import { testViewer } from './viewer.js';

describe.skipIf(lacksChromium)('in Chromium', () => {
  const browser = useBrowser();
  describe('threads', () => testThreads(browser));
  describe('the canvas', () => testCanvas(browser));
  describe('pictures', () => testPictures(browser));
  describe('the inspector', () => testInspector(browser));
  describe('assets and settings', () => testLiveReload(browser));
  describe('heddle view', () => testViewer(browser));
});
