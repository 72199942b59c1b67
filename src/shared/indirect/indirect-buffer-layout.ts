import { MAX_ROOT_CONSTANT_BYTES, MAX_VERTEX_BUFFERS } from '../commands/command-table.js';
import { fail } from '../errors.js';

/** One part of a sequence. `dispatchRays` is unsupported. */
export type IndirectCommand =
  | { readonly type: 'draw' | 'drawIndexed' | 'dispatch' | 'indexBufferView' | 'dispatchRays' }
  | { readonly type: 'vertexBufferView'; readonly slot: number }
  | { readonly type: 'rootConstants'; readonly byteCount: number };

/** A signature as plain data, which can go in a job's data. */
export interface IndirectSignatureData {
  readonly byteStride: number;
  readonly commands: readonly (IndirectCommand & { readonly offset: number })[];
}

/** A vertex view is handle, offset and size; an index view also has the bytes per index. The rest are WebGPU's. */
const ARGUMENT_BYTES = { draw: 16, drawIndexed: 20, dispatch: 12, vertexBufferView: 12, indexBufferView: 16 };
const LAYOUT_TYPES = { draw: 'linearDraw', drawIndexed: 'indexedDraw', dispatch: 'dispatch' } as const;

/** What tells a command from the others of its layout. */
export function commandKey(command: { type: string; slot?: number }): string {
  return command.type === 'vertexBufferView' ? `${command.type} ${command.slot}` : command.type;
}

export function isWork(command: IndirectCommand): command is { type: keyof typeof LAYOUT_TYPES } {
  return Object.hasOwn(LAYOUT_TYPES, command.type);
}

function checkCommand(command: IndirectCommand): void {
  const isBelow = (value: number, end: number): boolean => Number.isInteger(value) && value >= 0 && value < end;
  if (command.type === 'dispatchRays') fail('unsupported', 'WebGPU has no ray tracing, so no dispatchRays');
  if (command.type === 'rootConstants') {
    if (isBelow(command.byteCount / 4 - 1, MAX_ROOT_CONSTANT_BYTES / 4)) return;
    fail('invalid-argument', `root constants take 4 to 64 bytes, in fours, not ${command.byteCount}`);
  }
  if (!Object.hasOwn(ARGUMENT_BYTES, command.type))
    fail('invalid-argument', `"${command.type}" is no indirect command`);
  if (command.type === 'vertexBufferView' && !isBelow(command.slot, MAX_VERTEX_BUFFERS)) {
    fail('invalid-argument', `there is no vertex buffer slot ${command.slot}`);
  }
}

/** The commands of one indirect sequence: one draw or dispatch, and what is set for it. Any thread. */
export class IndirectBufferLayout {
  private readonly list: IndirectCommand[] = [];
  private work: keyof typeof LAYOUT_TYPES | undefined;

  /** Undefined until it is finalized. */
  get type(): 'linearDraw' | 'indexedDraw' | 'dispatch' | undefined {
    return this.work && LAYOUT_TYPES[this.work];
  }

  get isFinalized(): boolean {
    return this.type !== undefined;
  }

  /** In order. Only once it is finalized. */
  get commands(): readonly IndirectCommand[] {
    return this.isFinalized ? this.list : fail('invalid-operation', 'the indirect layout is not finalized yet');
  }

  /** The same for the same commands in the same order. */
  get hash(): number {
    const text = this.commands.map((command) => `${commandKey(command)} ${bytesOf(command)}`).join();
    return [...text].reduce((hash, unit) => Math.imul(hash ^ unit.charCodeAt(0), 0x01000193), 0x811c9dc5) >>> 0;
  }

  /** Appends a command that it does not have yet. */
  addIndirectCommand(command: IndirectCommand): this {
    this.checkOpen();
    checkCommand(command);
    if (this.findCommandIndex(command) !== undefined) {
      fail('invalid-argument', `the indirect layout already has ${commandKey(command)}`);
    }
    this.list.push({ ...command });
    return this;
  }

  /** Closes it. It must have exactly one draw or dispatch. */
  finalize(): this {
    this.checkOpen();
    const work = this.list.filter(isWork);
    if (work.length !== 1) {
      fail('invalid-operation', `an indirect layout needs exactly one draw or dispatch, not ${work.length}`);
    }
    if (work[0].type === 'dispatch' && this.list.some(({ type }) => type.endsWith('View'))) {
      fail('invalid-operation', 'an indirect layout that dispatches cannot have vertex or index views');
    }
    this.work = work[0].type;
    return this;
  }

  /** Undefined if it has no such command. */
  findCommandIndex(command: Pick<IndirectCommand, 'type'> & { slot?: number }): number | undefined {
    const index = this.list.findIndex((other) => commandKey(other) === commandKey(command));
    return index < 0 ? undefined : index;
  }

  private checkOpen(): void {
    if (this.isFinalized) fail('invalid-operation', 'the indirect layout is already finalized');
  }
}

function bytesOf(command: IndirectCommand): number {
  if (command.type === 'rootConstants') return command.byteCount;
  return ARGUMENT_BYTES[command.type as keyof typeof ARGUMENT_BYTES];
}

/** Where each command of a layout lies in a sequence: packed in order, as 32-bit little-endian words. Any thread. */
export class IndirectBufferSignature {
  /** What writers and `executeIndirect` take. */
  readonly data: IndirectSignatureData;

  constructor(readonly layout: IndirectBufferLayout) {
    if (!layout?.isFinalized) fail('invalid-argument', 'a signature needs an indirect layout that is finalized');
    let byteStride = 0;
    const commands = layout.commands.map((command) => {
      const offset = byteStride;
      byteStride += bytesOf(command);
      return { ...command, offset };
    });
    this.data = { byteStride, commands };
  }

  get byteStride(): number {
    return this.data.byteStride;
  }

  /** In bytes from the start of a sequence. */
  offsetOf(commandIndex: number): number {
    return (this.data.commands[commandIndex] ?? fail('invalid-argument', `the layout has no command ${commandIndex}`))
      .offset;
  }
}
