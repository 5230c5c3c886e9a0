// What the steps of a derivation claim, and what a rule makes of a claim.
import type { Condition, Formula } from '../exact/formula.js';
import type { Assumption } from '../kernel/verdict.js';
import type { Obligation } from './arithmetic/refutation.js';
import type { Span, Subject } from './reading/subject.js';

/**
 * How a spread is measured: by the diameter, or by the range of one coordinate. Where d is free,
 * `axis` stands for each coordinate, and in a phase with `along: 'each'` for that phase's own.
 */
export type Axis = 'all' | 'axis' | number;

/** In place of a factor: at each size there is some factor below 1. */
export const BELOW_ONE = 'below 1';

/** The first round's inputs from faulty processes are not trusted, although those processes obey. */
interface Trust {
  readonly distrusts?: boolean;
}

/** A claim about one run of some rounds, from any values. The *trusted* values are those of the processes that obey. */
export type Lemma = Span &
  Trust &
  (
    | /** The model has this contract and these updates, and no count in them is out of range. */
      { readonly kind: 'reading' }
      /** Equal views give equal results. */
    | { readonly kind: 'deterministic' }
    /** No honest process is stuck. */
    | { readonly kind: 'defined' }
    /**
     * Along the axis, each result is `in` the hull of the trusted values, or `near` it: within its diameter. Or its
     * support function is `between` theirs. `ofView` puts any honest view in place of the trusted values.
     */
    | {
        readonly kind: 'confined';
        readonly axis: Axis;
        readonly how: 'in' | 'near' | 'between';
        readonly ofView?: boolean;
      }
    /** The spread of the results is at most this factor times that of the trusted values. */
    | { readonly kind: 'gap'; readonly axis: Axis; readonly factor: string }
    /** Each result holds the safe area of part of its own view, or of an honest view, or an input that many share. */
    | { readonly kind: 'contains'; readonly what: 'own view' | 'honest view' | 'shared input'; readonly count: string }
  );

export type Claim =
  | Lemma
  /** The model is well formed at every size that is covered. */
  | { readonly kind: 'legal' }
  /** A property of the halting rule alone. */
  | { readonly kind: 'halting rule'; readonly property: string }
  /** The estimate of round `first` allows for the spread of the values that enter this phase. */
  | {
      readonly kind: 'enough';
      readonly first: number;
      readonly phase: number;
      readonly axis: Axis;
      readonly missed?: number;
    }
  /** Along the axis, the values after round `last` come within any ε. */
  | { readonly kind: 'converges'; readonly last: number; readonly axis: Axis; readonly missed?: number }
  /** A property holds while all processes keep in step. */
  | { readonly kind: 'in step'; readonly property: string; readonly missed?: number }
  /** A property holds of the whole protocol. */
  | { readonly kind: 'theorem'; readonly property: string };

export type ClaimOf<K extends Claim['kind']> = Extract<Claim, { readonly kind: K }>;

/** What a prover has to pick in order to apply a rule. Each rule says which of these it reads. */
export interface Choices {
  readonly at?: number;
  readonly factors?: readonly string[];
  readonly byAxis?: boolean;
  readonly near?: boolean;
  readonly isTimed?: boolean;
}

/** A side condition, for one case of a rule. */
export interface Case extends Obligation {
  /** What would be wrong if it failed, as a clause. */
  readonly otherwise: string;
  /** The gap, if that is what the goal bounds. It helps the prover to find the least factor, and is not checked. */
  readonly gap?: Formula;
}

/** A condition on the sizes, without which an assumption is known to fail. */
export interface Foundation {
  readonly goal: Condition;
  readonly otherwise: string;
  readonly advice?: string;
}

/** The claim follows from these premises and side conditions, under these assumptions. */
export interface Inference {
  readonly premises?: readonly Claim[];
  readonly cases?: readonly Case[];
  readonly assumes?: readonly Assumption[];
  readonly foundations?: readonly Foundation[];
  /** What the rule read in the model, as lines of text. A derivation is for a model that reads the same. */
  readonly reads?: readonly string[];
}

/** Throws `Inapplicable` if it cannot give the claim. */
export type Rule<K extends Claim['kind']> = (claim: ClaimOf<K>, subject: Subject, choices: Choices) => Inference;
