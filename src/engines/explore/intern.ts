import { sealedKey } from '../../protocol/processes/seal.js';

/** Numbers things from 0, in the order in which they are first seen. */
export class Interner<T> {
  readonly items: T[] = [];
  private readonly ids = new Map<string | number, number>();

  constructor(private readonly keyOf: (item: T) => string | number = sealedKey) {}

  id(item: T): number {
    const key = this.keyOf(item);
    let id = this.ids.get(key);
    if (id === undefined) this.ids.set(key, (id = this.items.push(item) - 1));
    return id;
  }
}

/** The value under a key, which is computed the first time. */
export function cached<K, V>(map: Map<K, V>, key: K, compute: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = compute()));
  return value;
}
