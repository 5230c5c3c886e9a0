import { Rational, rational, type RationalLike } from './rational.js';

/** A point of R^d with rational coordinates. */
export type Vector = readonly Rational[];

export const vector = (...coordinates: RationalLike[]): Vector => coordinates.map((x) => rational(x));

export const origin = (d: number): Vector => Array.from({ length: d }, () => Rational.ZERO);

export const unit = (d: number, axis: number): Vector => origin(d).with(axis, Rational.ONE);

export const add = (a: Vector, b: Vector): Vector => a.map((x, i) => x.add(b[i]));

export const sub = (a: Vector, b: Vector): Vector => a.map((x, i) => x.sub(b[i]));

export const scale = (a: Vector, factor: Rational): Vector => a.map((x) => x.mul(factor));

export const dot = (a: Vector, b: Vector): Rational => a.reduce((sum, x, i) => sum.add(x.mul(b[i])), Rational.ZERO);

export const mean = (points: readonly Vector[]): Vector => scale(points.reduce(add), rational(1, points.length));

export const sameVector = (a: Vector, b: Vector): boolean => a.length === b.length && a.every((x, i) => x.eq(b[i]));

export function squaredDistance(a: Vector, b: Vector): Rational {
  const gap = sub(a, b);
  return dot(gap, gap);
}

/** Lexicographic order. */
export function compareVectors(a: Vector, b: Vector): number {
  for (let i = 0; i < a.length; i++) {
    const order = a[i].compare(b[i]);
    if (order !== 0) return order;
  }
  return 0;
}

/** `(1/2, 0)`; a point of the line has no brackets. */
export const showVector = (a: Vector): string => (a.length === 1 ? `${a[0]}` : `(${a.join(', ')})`);
