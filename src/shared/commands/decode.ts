import { fail } from '../errors.js';
import { textAt } from '../names.js';
import { type ArgumentType, COMMAND_NAMES, COMMANDS, type CommandName } from './command-table.js';

export interface DecodedCommand {
  name: CommandName;
  arguments: Record<string, number | string | number[]>;
}

/** The commands of a stream, for people to read. It checks the framing, so the words may come from anywhere. */
export function decodeStream(words: Int32Array): DecodedCommand[] {
  const floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  const commands: DecodedCommand[] = [];
  for (let at = 0; at < words.length; ) {
    const name = COMMAND_NAMES[words[at] & 0xff] ?? damaged(at, 'an unknown command');
    const end = at + (words[at] >>> 8);
    if (end <= at || end > words.length) damaged(at, `a ${name} that runs past the end`);
    const command: DecodedCommand = { name, arguments: {} };
    let next = at + 1;
    for (const [argument, type] of Object.entries<ArgumentType>(COMMANDS[name].arguments)) {
      if (type === 'words') {
        command.arguments[argument] = Array.from(words.subarray(next, end), (word) => word >>> 0);
        next = Math.max(next, end);
      } else if (type === 'text') {
        if (words[next] !== end - next - 1) damaged(at, `a ${name} whose label has the wrong length`);
        command.arguments[argument] = textAt(words, next);
        next = Math.max(next + 1, end);
      } else {
        command.arguments[argument] =
          type === 'float' ? floats[next] : type === 'int' ? words[next] : words[next] >>> 0;
        next++;
      }
    }
    if (next !== end) damaged(at, `a ${name} of the wrong length`);
    commands.push(command);
    at = end;
  }
  return commands;
}

function damaged(at: number, what: string): never {
  fail('invalid-file', `the command stream has ${what} at word ${at}`);
}
