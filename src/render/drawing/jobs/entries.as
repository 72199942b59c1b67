// AssemblyScript. An entry is as in packet-layout.ts: its source, its instance and its depth.

// Adds one to `counts` for each entry's source. Returns the address of the first whose source is too high, or 0.
export function count(entries: usize, length: usize, counts: usize, sourceCount: u32): usize {
  for (let at = entries, end = entries + 12 * length; at < end; at += 12) {
    const source = load<u32>(at);
    if (source >= sourceCount) return at;
    store<u32>(counts + 4 * source, load<u32>(counts + 4 * source) + 1);
  }
  return 0;
}

// Puts each entry's instance where its source's cursor points, and moves that on. A cursor of −1 takes nothing.
export function scatter(entries: usize, length: usize, cursors: usize, instances: usize): void {
  for (let at = entries, end = entries + 12 * length; at < end; at += 12) {
    const place = cursors + 4 * load<u32>(at);
    const cursor = load<i32>(place);
    if (cursor < 0) continue;
    store<u32>(instances + 4 * cursor, load<u32>(at, 4));
    store<i32>(place, cursor + 1);
  }
}
