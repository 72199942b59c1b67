import { byId } from './dom.js';
import { acceptFiles } from './file-input.js';
import { InspectorDock } from './inspector-dock.js';
import { showLive } from './live-model.js';
import { showError, showFatal } from './messages.js';
import { pickedModel } from './model-sources.js';
import { showPanel } from './panel.js';
import { isDemoName, Viewer } from './viewer.js';
import type { ViewerStart } from './viewer-start.js';

const query = new URLSearchParams(location.search);

/** A whole number in the page's address, if it is in range. */
function numberInQuery(name: string, least: number, most: number): number | undefined {
  const value = Number(query.get(name) || Number.NaN);
  return Number.isInteger(value) && value >= least && value <= most ? value : undefined;
}

async function main(): Promise<void> {
  const start: ViewerStart = await (await fetch('start.json')).json();
  const dock = new InspectorDock();
  const viewer: Viewer = new Viewer(document.querySelector('canvas') as HTMLCanvasElement, () => {
    showPanel(viewer);
    dock.follow(viewer.stage.renderer);
  });
  const fold = byId('fold');
  fold.onclick = () => {
    fold.ariaPressed = String(fold.ariaPressed !== 'true');
  };

  viewer.stage.options = start.options ?? {};
  await viewer.setWorkers(numberInQuery('workers', 0, 64) ?? start.options?.workers);
  if (!viewer.stage.renderer) return;
  acceptFiles((files) => void files.then((all) => viewer.open(pickedModel(all))).catch(showError));
  const demo = query.get('demo') ?? start.demo;
  if ((start.model ?? start.material) !== undefined && !isDemoName(demo)) showLive(viewer, start);
  else await viewer.showDemo(isDemoName(demo) ? demo : 'weave', numberInQuery('count', 1, 1_000_000));
}

main().catch(showFatal);
