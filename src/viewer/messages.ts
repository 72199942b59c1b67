import { button, html } from '../inspector/dom.js';
import { messageOf } from '../shared/errors.js';
import { byId, capitalized } from './dom.js';

const MOST_NOTICES = 4;

/** Shows a problem that the viewer can go on from, until it is dismissed or something else is opened. */
export function showNotice(problem: unknown, kind: 'warning' | 'error' = 'warning'): void {
  const list = byId('notices');
  const text = messageOf(problem);
  if ([...list.children].some((item) => item.firstChild?.textContent === text)) return;
  const dismiss = button('×', '', () => item.remove());
  dismiss.ariaLabel = 'Dismiss';
  const item = html('li', kind, html('span', {}, text), dismiss);
  list.append(item);
  if (list.children.length > MOST_NOTICES) list.firstElementChild?.remove();
}

export const showError = (error: unknown): void => showNotice(error, 'error');

export function clearNotices(): void {
  byId('notices').replaceChildren();
}

/** Shows what is loading, with the fraction done if that is known. */
export function showLoading(text: string, fraction?: number): void {
  const bar = byId<HTMLProgressElement>('progress');
  byId('loading').hidden = false;
  byId('loading-text').textContent = text;
  if (fraction === undefined) bar.removeAttribute('value');
  else bar.value = fraction;
}

export function hideLoading(): void {
  byId('loading').hidden = true;
}

/** For when there is no renderer. */
export function showFatal(error: unknown): void {
  hideLoading();
  byId('fatal').hidden = false;
  byId('fatal-text').textContent = `${capitalized(messageOf(error))}.`;
  byId('panel').inert = true;
  for (const id of ['open', 'inspect', 'fold', 'figures', 'tools']) byId(id).hidden = true;
}
