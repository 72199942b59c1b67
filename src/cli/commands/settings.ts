import type { Command } from 'commander';

/** The `--reg…` flags, which every command has, do all the work. */
export function define(command: Command): void {
  command.argument('[values...]', 'kept in the stored command line; after -- they may be options too').action(() => {});
}
