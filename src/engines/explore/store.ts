import type { Budget } from '../../kernel/budget.js';
import { OutOfBudget } from '../../kernel/errors.js';
import { allocate } from './memory.js';

const CHUNK_BITS = 14;
const CHUNK_MASK = (1 << CHUNK_BITS) - 1;
const MAX_SLOTS = 2 ** 30;

function hashOf(cells: Int32Array, at: number, width: number): number {
  let hash = 0x2545f491;
  for (let i = 0; i < width; i++) {
    hash = Math.imul(hash ^ cells[at + i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/**
 * A set of integer vectors, numbered in the order of insertion, each with one more integer attached. It lives in typed
 * arrays, outside V8's heap. A hash only finds candidates: vectors are equal when all their cells are.
 */
export class VectorSet {
  size = 0;
  private readonly chunks: Int32Array[] = [];
  /** Open addressing. A slot holds a vector's number plus 1, and in the bits that this leaves free, those of its hash. */
  private slots: Int32Array = new Int32Array(256);
  private hashes = new Int32Array(0);
  /** Keeps the compiler from dropping the reads that warm the cache. */
  warmed = 0;

  constructor(
    readonly width: number,
    private readonly budget: Budget,
  ) {}

  read(index: number, into: Int32Array): Int32Array {
    const { width } = this;
    const chunk = this.chunks[index >>> CHUNK_BITS];
    const at = (index & CHUNK_MASK) * (width + 1);
    for (let i = 0; i < width; i++) into[i] = chunk[at + i];
    return into;
  }

  attached(index: number): number {
    return this.chunks[index >>> CHUNK_BITS][(index & CHUNK_MASK) * (this.width + 1) + this.width];
  }

  /** The vector's number, or -1. */
  find(cells: Int32Array, at = 0): number {
    return Math.max(-1, this.probe(cells, at, hashOf(cells, at, this.width)));
  }

  /** The vector's number. `attached` is kept only if the vector is new. */
  add(cells: Int32Array, at: number, attached: number): number {
    this.reserve(1);
    return this.insert(cells, at, hashOf(cells, at, this.width), attached);
  }

  /** Adds many vectors. Touching all their slots first lets the processor overlap the cache misses. */
  addAll(cells: Int32Array, count: number, attached: Int32Array): void {
    this.reserve(count);
    if (this.hashes.length < count) this.hashes = new Int32Array(2 * count);
    const { width, hashes, slots } = this;
    const mask = slots.length - 1;
    for (let i = 0; i < count; i++) hashes[i] = hashOf(cells, i * width, width);
    let warmed = 0;
    for (let i = 0; i < count; i++) warmed ^= slots[hashes[i] & mask];
    this.warmed = warmed & 1;
    for (let i = 0; i < count; i++) this.insert(cells, i * width, hashes[i], attached[i]);
  }

  /** The vector's number, or the complement of the free slot where it belongs. */
  private probe(cells: Int32Array, at: number, hash: number): number {
    const { slots, width } = this;
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = slots[slot];
      if (entry === 0) return ~slot;
      if (((entry ^ hash) & ~mask) !== 0) continue;
      const index = (entry & mask) - 1;
      const chunk = this.chunks[index >>> CHUNK_BITS];
      const from = (index & CHUNK_MASK) * (width + 1);
      let i = 0;
      while (i < width && chunk[from + i] === cells[at + i]) i++;
      if (i === width) return index;
    }
  }

  private insert(cells: Int32Array, at: number, hash: number, attached: number): number {
    const found = this.probe(cells, at, hash);
    if (found >= 0) return found;
    const { width, slots, size } = this;
    if ((size & CHUNK_MASK) === 0) this.chunks.push(allocate(this.budget, (width + 1) << CHUNK_BITS));
    const chunk = this.chunks[size >>> CHUNK_BITS];
    const to = (size & CHUNK_MASK) * (width + 1);
    for (let i = 0; i < width; i++) chunk[to + i] = cells[at + i];
    chunk[to + width] = attached;
    slots[~found] = (hash & -slots.length) | (size + 1);
    return this.size++;
  }

  private reserve(more: number): void {
    let length = this.slots.length;
    if (this.size + more <= 0.625 * length) return;
    while (this.size + more > 0.625 * length) length *= 2;
    if (length > MAX_SLOTS) throw new OutOfBudget('there are more states than one table can hold');
    const slots = allocate(this.budget, length);
    const { width, size } = this;
    const mask = length - 1;
    for (let index = 0; index < size; index++) {
      const hash = hashOf(this.chunks[index >>> CHUNK_BITS], (index & CHUNK_MASK) * (width + 1), width);
      let slot = hash & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = (hash & ~mask) | (index + 1);
    }
    this.slots = slots;
  }
}

/** Remembers an integer function of two integers. */
export class PairMemo {
  private readonly known: VectorSet;
  private readonly pair = new Int32Array(2);

  constructor(
    budget: Budget,
    private readonly compute: (a: number, b: number) => number,
  ) {
    this.known = new VectorSet(2, budget);
  }

  get(a: number, b: number): number {
    const { known, pair } = this;
    pair[0] = a;
    pair[1] = b;
    const index = known.find(pair);
    if (index >= 0) return known.attached(index);
    const result = this.compute(a, b);
    pair[0] = a;
    pair[1] = b;
    known.add(pair, 0, result);
    return result;
  }
}
