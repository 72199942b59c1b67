/** Text that is equal for equal plain data, whatever the order of its fields and whichever are undefined. */
export function descriptorKey(descriptor: unknown): string {
  return JSON.stringify(descriptor, (_, value: unknown) =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );
}

/** The 32-bit FNV-1a hash of a descriptor's key. Caches use the key itself, since hashes collide. */
export function descriptorHash(descriptor: unknown): number {
  const key = descriptorKey(descriptor);
  let hash = 0x811c9dc5;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}
