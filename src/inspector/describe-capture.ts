import { CAPTURE_VERSION } from '../main/capture/container.js';
import { isHandleKind } from '../main/capture/handle-words.js';
import type { CapturedObject, CapturedScope, Manifest } from '../main/capture/manifest.js';
import type { Capture } from '../main/capture/read-capture.js';
import { COMMANDS, UNSPECIFIED } from '../shared/commands/command-table.js';
import { type DecodedCommand, decodeStream } from '../shared/commands/decode.js';
import { formatBytes, formatShape } from './format.js';

const quoted = (value: unknown): string => JSON.stringify(value);

function describeObject(object: CapturedObject): string {
  switch (object.kind) {
    case 'buffer':
      return `${formatBytes(object.size)}, ${formatBytes(object.contents[1])} stored`;
    case 'image': {
      const stored = object.contents.reduce((sum, [, length]) => sum + length, 0);
      return `${formatShape({ image: object })}, ${formatBytes(stored)} stored`;
    }
    case 'pipeline':
      return `${'compute' in object.state ? 'compute' : 'render'}, shader ${object.shader}`;
    case 'bind group':
      return object.bindings
        .map((binding) => (binding.type === 'sampler' ? 'sampler' : `#${binding.object}`))
        .join(' ');
    case 'query pool':
      return `count ${object.count}`;
  }
}

function describeCommand({ name, arguments: values }: DecodedCommand, { objects }: Manifest): string {
  const parts = Object.entries<string>(COMMANDS[name].arguments).flatMap(([argument, type]) => {
    const value = values[argument];
    if (isHandleKind(type)) return `${argument}=#${value} ${quoted(objects[value as number].name)}`;
    return value === UNSPECIFIED || (Array.isArray(value) && value.length === 0) ? [] : `${argument}=${quoted(value)}`;
  });
  return [name, ...parts].join(' ');
}

function describeUse({ attachment, usage, options }: CapturedScope['uses'][number]): string {
  const {
    access,
    view,
    loadOp = options.stencilLoadOp,
    storeOp = options.stencilStoreOp,
    clear = options.stencilClear,
  } = options;
  const notes = [
    usage,
    view?.baseMipLevel && `mip ${quoted(view.baseMipLevel)}`,
    view?.baseArrayLayer && `layer ${quoted(view.baseArrayLayer)}`,
    view?.aspect !== 'all' && view?.aspect,
    clear === undefined ? loadOp : `clear to ${quoted(clear)}`,
    storeOp === 'discard' && storeOp,
  ];
  return `${access} ${quoted(attachment)}: ${notes.filter((note) => typeof note === 'string').join(', ')}`;
}

/** A capture as lines for people to read. */
export function* describeCapture(capture: Capture, shows: { commands: boolean; shaders?: boolean }): Generator<string> {
  const { manifest } = capture;
  const { adapter, attachments, objects, scopes, culled, shaders } = manifest;
  yield `Heddle capture, version ${CAPTURE_VERSION}, drawn by ${adapter || 'an unnamed adapter'}`;
  yield `${scopes.length} scopes, ${culled.length} culled, ${formatBytes(capture.resourceBytes)} of buffers and images`;

  const users = new Map(attachments.map(({ id }): [string, string[]] => [id, []]));
  for (const { id, uses } of scopes) for (const { attachment } of uses) users.get(attachment)?.push(id);
  yield* ['', 'Attachments'];
  for (const { id, lifetime, object, slot } of attachments) {
    const life = users.get(id) ?? [];
    const owner = slot === undefined ? lifetime : `${lifetime} in slot ${slot}`;
    yield `  ${quoted(id)}: #${object}, ${owner}, from ${quoted(life[0])} to ${quoted(life.at(-1))}`;
  }
  yield* ['', 'Objects'];
  for (const [index, object] of objects.entries())
    yield `  #${index} ${object.kind} ${quoted(object.name)}: ${describeObject(object)}`;

  for (const { id, group, itemCount, uses, lists } of scopes) {
    yield* ['', `Scope ${quoted(id)}: group ${group}, item count ${itemCount}`];
    for (const use of uses) yield `  ${describeUse(use)}`;
    if (!shows.commands) continue;
    for (const [index, { commands }] of lists.entries()) {
      yield `  list ${index}`;
      for (const command of decodeStream(capture.wordsAt(commands))) yield `    ${describeCommand(command, manifest)}`;
    }
  }
  for (const { id, reason } of culled) yield* ['', `Scope ${quoted(id)}: culled, ${reason}`];
  if (!shows.shaders) return;
  for (const [index, code] of shaders.entries())
    yield* ['', `Shader ${index}`, ...code.split(/\r?\n/).map((line) => `  ${line.replaceAll('\t', '  ')}`)];
}
