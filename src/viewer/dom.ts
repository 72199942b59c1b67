// Names come from files, so all that is shown is set as text.
import { html } from '../inspector/dom.js';

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A value with the words that stand for it. */
export type Choice<Value> = readonly [value: Value, label: string];

/** Fills a row of buttons of which one is pressed. */
export function showSwitch<Value>(
  id: string,
  choices: readonly Choice<Value>[],
  current: Value,
  choose: (value: Value) => void,
): void {
  const row = byId(id);
  // The buttons are kept, since one may have the focus.
  while (row.children.length > choices.length) row.lastElementChild?.remove();
  for (const [index, [value, label]] of choices.entries()) {
    const button = (row.children[index] as HTMLButtonElement | undefined) ?? row.appendChild(html('button'));
    button.textContent = label;
    button.ariaPressed = String(value === current);
    button.onclick = () => choose(value);
  }
}

export function showSelect<Value>(
  id: string,
  choices: readonly Choice<Value>[],
  current: Value,
  choose: (value: Value) => void,
): void {
  const select = byId<HTMLSelectElement>(id);
  select.replaceChildren(...choices.map(([, label]) => html('option', {}, label)));
  select.selectedIndex = choices.findIndex(([value]) => value === current);
  select.onchange = () => choose(choices[select.selectedIndex][0]);
}

/** Sets up a slider over a list of numbers. Its text follows the thumb, and `choose` is called once that is let go. */
export function showSlider(
  id: string,
  steps: readonly number[],
  current: number,
  choose: (value: number) => void,
): void {
  const slider = byId<HTMLInputElement>(id);
  const values = [...new Set([...steps, current])].sort((a, b) => a - b);
  const showValue = (): void => {
    slider.ariaValueText = byId(`${id}-text`).textContent = values[slider.valueAsNumber].toLocaleString('en');
  };
  slider.max = String(values.length - 1);
  slider.valueAsNumber = values.indexOf(current);
  slider.oninput = showValue;
  slider.onchange = () => choose(values[slider.valueAsNumber]);
  showValue();
}

export function showCheckbox(id: string, checked: boolean, choose: (checked: boolean) => void): void {
  const box = byId<HTMLInputElement>(id);
  box.checked = checked;
  box.onchange = () => choose(box.checked);
}
