import { fail } from './errors.js';

/** Every name of an options type, so that the compiler sees to it that none is missing. */
export type OptionNames<Options> = Readonly<Record<keyof Options, unknown>>;

/** Refuses what is no object, and a misspelt option, which would otherwise be ignored. `known` has the names as its keys. */
export function checkOptions(what: string, options: unknown, known: object): void {
  const refuse = (problem: string): never =>
    fail('invalid-argument', `${what} ${problem}; its options are ${Object.keys(known).join(', ')}`);
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    refuse(`takes an object of options, not ${Array.isArray(options) ? 'an array' : String(options)}`);
  for (const key in options as object) if (!Object.hasOwn(known, key)) refuse(`has no option '${key}'`);
}

/** Those of the options that `known` has among its keys. */
export function optionsIn<Options extends object>(options: Options, known: OptionNames<Options>): Options {
  return Object.fromEntries(Object.entries(options).filter(([name]) => Object.hasOwn(known, name))) as Options;
}

/** Returns `value` if it is one of the choices. `what` names it in the error. */
export function checkChoice<Value>(what: string, value: Value, choices: readonly unknown[]): Value {
  if (choices.includes(value)) return value;
  return fail('invalid-argument', `${what} is ${JSON.stringify(value)}; use one of ${choices.join(', ')}`);
}
