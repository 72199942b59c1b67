// Every string that these take becomes a text node or an attribute's value, so no name can turn into markup.

type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number>;

function fill<Made extends Element>(element: Made, attributes: Attributes | string, children: Child[]): Made {
  const all = typeof attributes === 'string' ? { class: attributes } : attributes;
  for (const [name, value] of Object.entries(all)) if (value !== '') element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

/** A string in place of the attributes is the class. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function button(label: string, title: string, onClick: () => void): HTMLButtonElement {
  const element = html('button', { type: 'button', title }, label);
  element.addEventListener('click', onClick);
  return element;
}

/** Hands the user a file. */
export function download(name: string, contents: BlobPart): void {
  const href = URL.createObjectURL(new Blob([contents]));
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
