/**
 * The words of a stream's header. The main thread writes the first five, and whoever records writes the rest.
 *
 * The memo is heap memory that holds the words of this stream's previous recording. A recording that differs
 * overwrites it if it fits, and otherwise goes into the arena. `words` says where it is.
 */
export const Header = {
  isRenderPass: 0,
  hasImmediates: 1,
  memo: 2,
  memoCapacity: 3,
  /** -1 if there is no previous recording. */
  memoLength: 4,
  flags: 5,
  words: 6,
  length: 7,
  uses: 8,
  useCount: 9,
  constants: 10,
  constantBytes: 11,
  commandCount: 12,
  drawCount: 13,
} as const;
export const HEADER_BYTES = 64;

export const StreamFlag = {
  finished: 1,
  /** Word for word the previous recording. */
  same: 2,
  /** It sets viewport, scissor, blend constant or stencil reference. */
  setsPassState: 4,
  /** It does so after a draw, or holds a query, so no render bundle can stand for it. */
  unbundleable: 8,
  /** Some of its draws or dispatches depend on a predicate. */
  predicated: 16,
} as const;

/** One row of 64-bit floats for each distinct handle, so that replay checks each once and not once a command. */
export const Use = {
  handle: 0,
  /** An index into `HANDLE_KINDS`. */
  kind: 1,
  /** As `Referent.checkUse` takes it. */
  need: 2,
  /** For a pipeline, the vertices of all its direct draws, counting each instance. */
  vertices: 3,
  instances: 4,
} as const;
export const USE_LENGTH = 5;

/** In a pipeline's `need`, beside its bind groups and vertex buffers. */
export const FIRST_VERTEX_BUFFER_BIT = 8;
export const ROOT_CONSTANTS_BIT = 24;
