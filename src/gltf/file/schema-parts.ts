import * as v from 'valibot';

/** An index, a count or a byte offset. */
export const whole = v.custom<number>(
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
  'a whole number, 0 or more',
);

export const finite = v.custom<number>(
  (value) => typeof value === 'number' && Number.isFinite(Math.fround(value)),
  'a finite number',
);

/** Exporters write `null` for what they mean to leave out, so every optional field takes it. */
export const maybe = <S extends v.GenericSchema>(schema: S) =>
  v.optional(
    v.pipe(
      v.nullable(schema),
      v.transform((value) => value ?? undefined),
    ),
  );

export const number = (initial: number) => v.nullish(finite, initial);
export const flag = (initial: boolean) => v.nullish(v.boolean('true or false'), initial);
export const numbers = (length: number) =>
  v.pipe(v.array(finite, 'a list'), v.length(length, `a list of ${length} numbers`));
export const vector = (...initial: number[]) => v.nullish(numbers(initial.length), initial);
export const list = <S extends v.GenericSchema>(item: S) => v.nullish(v.array(item, 'a list'), []);

/** A name of the wrong type costs nothing to ignore. */
export const name = v.fallback(v.optional(v.string(), ''), '');

/** An object whose fields all have defaults, and which may itself be left out. */
export const section = <E extends v.ObjectEntries>(entries: E) =>
  v.pipe(v.nullish(v.unknown(), {}), v.object(entries, 'an object'));

/** An object that may be left out. */
export const extension = <E extends v.ObjectEntries>(
  entries: E,
): ReturnType<typeof maybe<v.ObjectSchema<E, 'an object'>>> => maybe(v.object(entries, 'an object'));
