/** The kinds of GPU object that a command stream can refer to. */
export const HANDLE_KINDS = ['buffer', 'image', 'bind group', 'pipeline', 'query pool'] as const;
export type HandleKind = (typeof HANDLE_KINDS)[number];

/**
 * A GPU object as a number that can cross threads: a slot in the low 18 bits and a generation in the next 12.
 * Thirty bits stay a small integer in every JavaScript engine. No handle is 0.
 */
export type Handle<Kind extends string = string> = number & { readonly handleKind: Kind };

/** The `handle` of a `Buffer`. */
export type BufferHandle = Handle<'buffer'>;
/** The `handle` of an `Image`. */
export type ImageHandle = Handle<'image'>;
/** The `handle` of a `BindGroup`. */
export type BindGroupHandle = Handle<'bind group'>;
/** The `handle` of a `Pipeline`. */
export type PipelineHandle = Handle<'pipeline'>;
/** The `handle` of a `QueryPool`. */
export type QueryPoolHandle = Handle<'query pool'>;

export const SLOT_BITS = 18;
export const SLOT_MASK = (1 << SLOT_BITS) - 1;
export const GENERATION_MASK = (1 << 12) - 1;
