// This folder is exact arithmetic and exact convex geometry. It imports nothing else of Helly, and
// no floating point decides anything in it.
//
// - Numbers: `rational.ts` with `gcd.ts`, `vector.ts`, `factor.ts` for ratios of lengths, and
//   `formula.ts` for counts that depend on the sizes.
// - What the rest of Helly asks of geometry: `hull.ts`, `polytope.ts`, `safe-area.ts` and
//   `linear-program.ts`. These take and give vectors of rationals.
// - The algorithms behind those work on rows of integers, which `integers.ts` explains:
//   `simplex.ts`, `cone.ts`, `depth.ts`, `extreme-points.ts`, `flat.ts`, `least-point.ts`,
//   `minkowski.ts` and `nearest.ts`.
// - `combinatorics.ts` lists subsets, products and permutations.
import { gcd } from './gcd.js';

export { gcd };

/** What a rational can be made from: a safe integer, a bigint, or text such as `-2/3`, `0.1` or `1e-3`. */
export type RationalLike = Rational | number | bigint | string;

/** The most digits, and the largest exponent, that `Rational.parse` reads. */
export const MAX_DIGITS = 10_000;

/** A JavaScript number overflows at 1024 bits, so `toNumber` cuts a denominator down to this many. */
const MOST_FLOAT_BITS = 900;

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,6}))?$/;

/** An immutable fraction in lowest terms, with a positive denominator. */
export class Rational {
  static readonly ZERO = new Rational(0n, 1n);
  static readonly ONE = new Rational(1n, 1n);
  static readonly HALF = new Rational(1n, 2n);

  private constructor(
    readonly num: bigint,
    readonly den: bigint,
  ) {}

  static of(num: bigint, den = 1n): Rational {
    if (den === 1n) return new Rational(num, 1n);
    if (den === 0n) throw new RangeError('Division by zero.');
    const divisor = den < 0n ? -gcd(num, den) : gcd(num, den);
    return new Rational(num / divisor, den / divisor);
  }

  /** Reads an integer, a decimal or a fraction of those; `undefined` for anything else. */
  static parse(text: string): Rational | undefined {
    const [top, bottom, ...more] = text.split('/').map((part) => parseDecimal(part.trim()));
    if (!text.includes('/')) return top;
    return top && bottom && !bottom.isZero() && more.length === 0 ? top.div(bottom) : undefined;
  }

  static min(values: readonly Rational[]): Rational {
    return values.reduce((a, b) => (b.lt(a) ? b : a));
  }

  static max(values: readonly Rational[]): Rational {
    return values.reduce((a, b) => (b.gt(a) ? b : a));
  }

  static sum(values: readonly Rational[]): Rational {
    return values.reduce((a, b) => a.add(b), Rational.ZERO);
  }

  add(other: Rational): Rational {
    if (this.den === other.den) return Rational.of(this.num + other.num, this.den);
    // Only a factor that the denominators share can cancel, so no gcd of the full products is needed.
    const shared = gcd(this.den, other.den);
    if (shared === 1n) return new Rational(this.num * other.den + other.num * this.den, this.den * other.den);
    const num = this.num * (other.den / shared) + other.num * (this.den / shared);
    const divisor = gcd(num, shared);
    return new Rational(num / divisor, (this.den / shared) * (other.den / divisor));
  }

  sub(other: Rational): Rational {
    return this.add(other.neg());
  }

  mul(other: Rational): Rational {
    if (this.den === 1n && other.den === 1n) return new Rational(this.num * other.num, 1n);
    if (this.eq(other)) return this.pow(2);
    const left = gcd(this.num, other.den);
    const right = gcd(other.num, this.den);
    return new Rational((this.num / left) * (other.num / right), (this.den / right) * (other.den / left));
  }

  div(other: Rational): Rational {
    if (other.isZero()) throw new RangeError('Division by zero.');
    return this.mul(other.num < 0n ? new Rational(-other.den, -other.num) : new Rational(other.den, other.num));
  }

  neg(): Rational {
    return new Rational(-this.num, this.den);
  }

  abs(): Rational {
    return this.num < 0n ? this.neg() : this;
  }

  floor(): bigint {
    return this.num / this.den - (this.num % this.den < 0n ? 1n : 0n);
  }

  /** `exponent` is a non-negative integer. */
  pow(exponent: number): Rational {
    return new Rational(this.num ** BigInt(exponent), this.den ** BigInt(exponent));
  }

  sign(): -1 | 0 | 1 {
    if (this.num < 0n) return -1;
    return this.num > 0n ? 1 : 0;
  }

  isZero(): boolean {
    return this.num === 0n;
  }

  compare(other: Rational): -1 | 0 | 1 {
    const alike = this.den === other.den;
    const left = alike ? this.num : this.num * other.den;
    const right = alike ? other.num : other.num * this.den;
    if (left < right) return -1;
    return left > right ? 1 : 0;
  }

  eq(other: Rational): boolean {
    return this.num === other.num && this.den === other.den;
  }

  lt(other: Rational): boolean {
    return this.compare(other) < 0;
  }

  le(other: Rational): boolean {
    return this.compare(other) <= 0;
  }

  gt(other: Rational): boolean {
    return this.compare(other) > 0;
  }

  ge(other: Rational): boolean {
    return this.compare(other) >= 0;
  }

  /** An approximation, for drawing and display. It must never decide anything. */
  toNumber(): number {
    const excess = BigInt(Math.max(0, this.den.toString(16).length * 4 - MOST_FLOAT_BITS));
    return Number(this.num >> excess) / Number(this.den >> excess);
  }

  toString(): string {
    return this.den === 1n ? `${this.num}` : `${this.num}/${this.den}`;
  }

  toJSON(): string {
    return this.toString();
  }
}

function parseDecimal(text: string): Rational | undefined {
  const parts = text.length <= MAX_DIGITS ? DECIMAL.exec(text) : null;
  if (!parts) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = parts;
  if (whole + fraction === '' || Math.abs(Number(exponent)) > MAX_DIGITS) return undefined;
  const digits = BigInt(whole + fraction) * (sign === '-' ? -1n : 1n);
  const shift = Number(exponent) - fraction.length;
  return shift >= 0 ? Rational.of(digits * 10n ** BigInt(shift)) : Rational.of(digits, 10n ** BigInt(-shift));
}

/** `rational(1, 3)`, `rational('0.1')`. A floating-point argument is refused, since it is already rounded. */
export function rational(value: RationalLike, divisor?: RationalLike): Rational {
  if (divisor !== undefined) return rational(value).div(rational(divisor));
  if (value instanceof Rational) return value;
  if (typeof value === 'bigint') return Rational.of(value);
  if (typeof value === 'number') {
    if (Number.isSafeInteger(value)) return Rational.of(BigInt(value));
    throw new RangeError(`${value} is a floating-point value; write an exact one, such as rational(1, 3).`);
  }
  const parsed = Rational.parse(value);
  if (!parsed) throw new RangeError(`"${value}" is not a number.`);
  return parsed;
}
