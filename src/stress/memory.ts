/** What only the host can measure, after it has collected garbage. */
export interface HostMemory {
  /** The main thread's JavaScript heap. */
  scriptBytes: number;
  residentBytes: number | undefined;
}

/** What a run holds between two cases, once its caches have let go. */
export interface MemorySample extends HostMemory {
  seconds: number;
  frames: number;
  /** Allocated on the shared heap, and not freed. */
  heapUsedBytes: number;
  /** The top of the shared heap, which never comes down. */
  heapReservedBytes: number;
  /** Live buffers, images, bind groups, pipelines and query pools. */
  handles: number;
}

const mebibytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);

export function describeMemory(sample: MemorySample): string {
  const { seconds, scriptBytes, heapUsedBytes, heapReservedBytes, residentBytes, handles } = sample;
  return [
    `at ${seconds.toFixed(0)} s: ${handles} handles`,
    `${mebibytes(scriptBytes)} MiB of JavaScript`,
    `${mebibytes(heapUsedBytes)} of ${mebibytes(heapReservedBytes)} MiB shared`,
    ...(residentBytes === undefined ? [] : [`${mebibytes(residentBytes)} MiB resident`]),
  ].join(', ');
}
