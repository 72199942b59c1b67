import { CONSTANT_ALIGNMENT } from '../../shared/commands/command-table.js';
import { type DecodedCommand, decodeStream } from '../../shared/commands/decode.js';

/** A draw, dispatch or copy, with all that was set when it was recorded. */
export interface Action extends DecodedCommand {
  readonly state: ReadonlyMap<string, string>;
}

interface Recorded {
  readonly words: Int32Array;
  readonly constantBytes: Uint8Array;
}

/** A count, and the arguments that say where it starts. A command can be cut in two along any of these. */
const AXES = [
  ['instanceCount', 'firstInstance'],
  ['vertexCount', 'firstVertex'],
  ['indexCount', 'firstIndex'],
  ['size', 'sourceOffset', 'destinationOffset', 'offset'],
];

function constantsAt({ constantBytes }: Recorded, offset: number, offsets: readonly number[]): string {
  let end = offsets.find((next) => next > offset) ?? constantBytes.length;
  while (end > offset && constantBytes[end - 1] === 0) end--;
  return constantBytes.subarray(offset, end).join();
}

/** What a stream does, in a form that does not depend on where its range began. */
export function actionsOf(stream: Recorded, width: number, height: number): Action[] {
  const commands = decodeStream(stream.words);
  const isBlock = new Set<number>();
  for (const { name, arguments: values } of commands) {
    if (name === 'setConstants' || name === 'setRootOffset') isBlock.add(Number(values.offset));
  }
  // A block is up to four alignments long, and ends where the next begins.
  const following = (offset: number): number[] =>
    [1, 2, 3, 4].map((step) => offset + step * CONSTANT_ALIGNMENT).filter((next) => isBlock.has(next));
  let state = new Map([
    ['setViewport', `0,0,${width},${height},0,1`],
    ['setScissorRect', `0,0,${width},${height}`],
    ['setBlendConstant', '0,0,0,0'],
    ['setStencilReference', '0'],
    ['Predication', ''],
    ['OcclusionQuery', ''],
  ]);
  const actions: Action[] = [];
  for (const command of commands) {
    const { name, arguments: values } = command;
    if (name.includes('Debug') || AXES.some(([count]) => values[count] === 0)) continue;
    if (!/^(set|begin|end)/.test(name)) {
      actions.push({ ...command, state });
      continue;
    }
    const isConstants = name === 'setConstants' || name === 'setRootOffset';
    const offset = Number(values.offset);
    const value = isConstants ? constantsAt(stream, offset, following(offset)) : Object.values(values).join();
    const slot = name === 'setVertexBuffer' ? ` ${values.slot}` : '';
    const isGroup = name === 'setConstants' || name === 'setBindGroup';
    state = new Map(state).set(isGroup ? `group ${values.index}` : name.replace(/^(begin|end)/, '') + slot, value);
  }
  return actions;
}

const describe = (action: Action | undefined): string =>
  action ? `${action.name}(${Object.values(action.arguments).join(', ')})` : 'nothing';

/** What is left of `whole` once `part` is done: null if nothing, and undefined if `part` is not how it begins. */
function remainderOf(whole: Action, part: Action): Action | null | undefined {
  if (whole.name !== part.name) return undefined;
  const differing = Object.keys(whole.arguments).filter(
    (key) => `${whole.arguments[key]}` !== `${part.arguments[key]}`,
  );
  if (differing.length === 0) return null;
  const [count, ...starts] = AXES.find(([count]) => count === differing[0]) ?? [];
  const done = Number(part.arguments[count]);
  if (differing.length > 1 || !(done < Number(whole.arguments[count]))) return undefined;
  const rest = { ...whole.arguments, [count]: Number(whole.arguments[count]) - done };
  for (const start of starts) if (start in rest) rest[start] = Number(rest[start]) + done;
  return { ...whole, arguments: rest };
}

/**
 * Says where `parts` does other work than `whole`, if anywhere. A part may lack what an earlier item left bound in the
 * whole, since a pipeline that needed it would be refused.
 */
export function firstDifference(whole: readonly Action[], parts: readonly Action[]): string | undefined {
  let next = 0;
  let rest: Action | null | undefined;
  for (const part of parts) {
    const action: Action | undefined = rest ?? whole[next++];
    rest = action && remainderOf(action, part);
    if (rest === undefined) return `${describe(action)} became ${describe(part)}`;
    for (const [key, value] of part.state) {
      if (action.state.get(key) !== value) return `${describe(part)} lost or changed its ${key}`;
    }
  }
  const missing = rest ?? whole[next];
  return missing && `${describe(missing)} became nothing`;
}
