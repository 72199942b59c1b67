/** Numbers objects, so that several can make up one cache key. */
export class Identities {
  private readonly ids = new WeakMap<object, number>();
  private count = 0;

  of(object: object): number {
    if (!this.ids.has(object)) this.ids.set(object, this.count++);
    return this.ids.get(object) as number;
  }
}

/** The map's value for the key, made and stored if there is none. */
export function intern<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  create: () => Value,
): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}
