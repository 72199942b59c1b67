import { DEMOS, type DemoName } from '../demos/demo.js';
import type { Renderer } from '../render/renderer.js';
import { Model } from '../render/scene/model.js';
import { byId, type Choice, capitalized, showCheckbox, showSelect, showSlider, showSwitch } from './dom.js';
import type { StageSettings } from './stage.js';
import type { Viewer } from './viewer.js';

/** 1, 2, 5, 10, 20 and so on. */
const COUNTS = Array.from({ length: 19 }, (_, step) => [1, 2, 5][step % 3] * 10 ** Math.floor(step / 3));
const MOST_COPIES = 10_000;
const MOST_OBJECTS = 200_000;
const POLICIES = [
  ['serial', 'Serial'],
  ['parallel', 'Parallel'],
] as const;
const SHOWS = [
  ['lit', 'Lit'],
  ['base-color', 'Base colour'],
  ['normal', 'Normals'],
] as const;
const TONE_MAPPINGS = [
  ['neutral', 'Neutral'],
  ['aces', 'ACES'],
  ['agx', 'AgX'],
  ['none', 'None'],
] as const;

function showSubject(viewer: Viewer): void {
  const { stage, model } = viewer;
  const { exhibit } = stage;
  const { content, count = 1, animation, variant } = exhibit?.subject ?? {};
  const shown = content instanceof Model ? content : undefined;
  const title = shown?.name ?? (content ? `${capitalized(content as DemoName)} demo` : '');
  byId('title').textContent = title;
  document.title = title ? `${title} · Heddle` : 'Heddle';

  const subjects = Object.keys(DEMOS).map((name): Choice<Model | DemoName> => [name as DemoName, capitalized(name)]);
  if (model) subjects.push([model, model.name]);
  showSwitch('subjects', subjects, content, (choice) =>
    choice instanceof Model ? viewer.showModel() : viewer.showDemo(choice as DemoName),
  );
  byId('count-name').textContent = shown ? 'Copies' : 'Objects';
  const counts = COUNTS.filter((step) => step <= (shown ? MOST_COPIES : MOST_OBJECTS));
  showSlider('count', counts, count, (value) => viewer.setCount(value));

  const motions = (shown?.data.motions ?? []).map(({ name }, index) => [index, name || `Animation ${index}`] as const);
  const variants = (shown?.variants ?? []).map((name) => [name, name] as const);
  const change = (action: () => void): void => {
    action();
    stage.refresh();
    showSubject(viewer);
  };
  byId('animation-row').hidden = motions.length === 0;
  showSelect('animation', [[undefined, 'None'], ...motions], animation, (value) => change(() => exhibit?.play(value)));
  byId('variant-row').hidden = variants.length === 0;
  showSelect('variant', [[undefined, 'Default'], ...variants], variant, (name) =>
    change(() => exhibit?.setVariant(name)),
  );

  byId('tools').hidden = !exhibit;
  byId('home').onclick = () => stage.goHome();
  Object.assign(byId('play'), {
    hidden: !exhibit?.moves,
    textContent: stage.isPaused ? 'Play' : 'Pause',
    onclick: () => change(() => Object.assign(stage, { isPaused: !stage.isPaused })),
  });
}

function showSettings(viewer: Viewer, renderer: Renderer): void {
  const { jobs, rhi, settings } = renderer.runtime;
  const { show, toneMapping, shadows, bloom, samples } = renderer.settings;
  const configure = (changes: StageSettings): void => {
    viewer.stage.configure(changes);
    showSettings(viewer, renderer);
  };
  const workers = Array.from({ length: Math.max(navigator.hardwareConcurrency, 8) + 1 }, (_, count) => count);
  showSlider('workers', workers, jobs.workers, (count) => viewer.setWorkers(count));
  showSwitch('policy', POLICIES, settings.policy, (policy) => configure({ policy }));
  showSwitch('show', SHOWS, show, (value) => configure({ show: value }));
  showSelect('tone-mapping', TONE_MAPPINGS, toneMapping, (value) => configure({ toneMapping: value }));
  showCheckbox('shadows', shadows, (on) => configure({ shadows: on }));
  showCheckbox('bloom', bloom !== false, (on) => configure({ bloom: on }));
  showCheckbox('samples', samples > 1, (on) => configure({ samples: on ? 4 : 1 }));

  const { vendor, architecture, description, isSoftware } = rhi.devices[0].info;
  const adapter = description || `${vendor} ${architecture}`.trim() || 'an unnamed GPU';
  byId('adapter').textContent = `Drawn by ${adapter}${isSoftware ? ', in software' : ''}.`;
}

/** Makes the controls say what the viewer shows. */
export function showPanel(viewer: Viewer): void {
  const { renderer } = viewer.stage;
  if (!renderer) return;
  byId('panel').inert = false;
  showSubject(viewer);
  showSettings(viewer, renderer);
}
