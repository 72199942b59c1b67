const INSERTION_LIMIT = 48;

/** Thread-local memory that grows and is never cleared. It holds nothing between two calls of a job. */
export class Scratch {
  private array = new Int32Array(256);

  take(length: number): Int32Array {
    if (length > this.array.length) this.array = new Int32Array(Math.ceil(length * 1.5));
    return this.array;
  }
}

const spare = /* @__PURE__ */ new Scratch();
const counts = /* @__PURE__ */ new Int32Array(256);

/** Sorts the first `count` indices of `order` by `keys[index]`, read as unsigned. Equal keys keep their order. */
export function sortBy(order: Int32Array, count: number, keys: Int32Array): void {
  if (count <= INSERTION_LIMIT) {
    for (let next = 1; next < count; next++) {
      const index = order[next];
      let at = next;
      for (; at > 0 && keys[order[at - 1]] >>> 0 > keys[index] >>> 0; at--) order[at] = order[at - 1];
      order[at] = index;
    }
    return;
  }
  let differing = 0;
  for (let at = 1; at < count; at++) differing |= keys[order[at]] ^ keys[order[0]];
  let [from, to] = [order, spare.take(count)];
  for (let shift = 0; shift < 32; shift += 8) {
    if (((differing >>> shift) & 255) === 0) continue;
    counts.fill(0);
    for (let at = 0; at < count; at++) counts[(keys[from[at]] >>> shift) & 255]++;
    for (let digit = 0, start = 0; digit < 256; digit++) {
      const size = counts[digit];
      counts[digit] = start;
      start += size;
    }
    for (let at = 0; at < count; at++) to[counts[(keys[from[at]] >>> shift) & 255]++] = from[at];
    [from, to] = [to, from];
  }
  if (from !== order) order.set(from.subarray(0, count));
}

/** Sets `order` to 0, 1, 2 and so on. */
export function inOrder(order: Int32Array, count: number): Int32Array {
  for (let at = 0; at < count; at++) order[at] = at;
  return order;
}
