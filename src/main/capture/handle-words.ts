import { COMMANDS } from '../../shared/commands/command-table.js';
import { HANDLE_KINDS, type HandleKind } from '../../shared/handles.js';

export const isHandleKind = (type: string): type is HandleKind => (HANDLE_KINDS as readonly string[]).includes(type);

/** Calls `visit` for each word of a well-framed stream that refers to a GPU object. */
export function forEachHandle(words: Int32Array, visit: (at: number, kind: HandleKind) => void): void {
  const typesByOpcode = Object.values(COMMANDS).map((command) => Object.values<string>(command.arguments));
  for (let at = 0; at < words.length; at += words[at] >>> 8) {
    typesByOpcode[words[at] & 0xff].forEach((type, index) => {
      if (isHandleKind(type)) visit(at + 1 + index, type);
    });
  }
}
