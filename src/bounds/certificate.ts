// The saved form of an impossibility proof. docs/bounds.md describes it. Every number that refers to a group, a value,
// a view or a scenario is its position in the list, from 0.
import type { Synchrony } from '../kernel/params.js';
import type { Refutation } from '../proof/arithmetic/refutation.js';
import type { AskedParams, BoundParams, Setting } from './settings.js';

/** Of a certificate for one instance. */
export const CERTIFICATE_VERSION = 1;

/** Of a certificate for all sizes that meet a condition. */
export const GENERAL_VERSION = 2;

export const MOST_CASES = 16;

/** Its processes, or a formula for the most that it may have. */
export type Group = readonly number[] | string;

/** Exact coordinates, or the name of an element of a finite space. */
export type SavedPoint = readonly string[] | string;

/** A copy of a group that runs the protocol in lockstep with the copies that it hears. */
export interface GroupView {
  readonly group: number;
  /** A value. */
  readonly input: number;
  /** For each group, the view whose messages this one receives, or null if it receives none. */
  readonly hears: readonly (number | null)[];
}

/** An execution. `inputs` and `views` have an entry for each group, which is null for a faulty one. */
export interface Scenario {
  readonly network: Synchrony;
  readonly faulty: readonly number[];
  readonly inputs: readonly (number | null)[];
  /** Null also for an honest group of whose view nothing is claimed. */
  readonly views: readonly (number | null)[];
}

/** The points y with normal · y <= bound. */
export interface Halfspace {
  readonly normal: readonly string[];
  readonly bound: string;
}

/** Validity in one scenario. With real coordinates, it comes with a halfspace that holds that scenario's hull. */
export interface ValidityStep {
  readonly scenario: number;
  readonly halfspace?: Halfspace;
  readonly multiplier?: string;
}

/** The claim that validity leaves a view no output but its own input. */
export interface Forced {
  readonly view: number;
  readonly steps: readonly ValidityStep[];
  /** The sum of the steps' halfspaces, each times its multiplier. */
  readonly sum?: Halfspace;
}

/** The processes, and what each copy of them hears. */
export interface CertificateWorld<G = readonly number[]> {
  readonly groups: readonly G[];
  readonly views: readonly GroupView[];
}

interface Header {
  readonly format: 'helly-certificate';
  readonly version: typeof CERTIFICATE_VERSION;
  readonly params: BoundParams;
}

export interface ScenarioArgument<G = Group> extends CertificateWorld<G> {
  /** In a product, the factor that the values lie in. All inputs are equal in the other factors. */
  readonly factor?: number;
  /** Disjoint sets of points. With real coordinates each is a single point. */
  readonly values: readonly (readonly SavedPoint[])[];
  readonly scenarios: readonly Scenario[];
  readonly forced: readonly Forced[];
  /** The scenario in which agreement fails. */
  readonly conflict: number;
}

/** A way to solve 2-set agreement with any protocol that agrees within `epsilon` on a graph. */
export interface Reduction {
  /** The vertex that a process starts from when it proposes 0, 1 or 2. */
  readonly anchors: readonly string[];
  /** The vertices on which it decides 0, 1 and 2. */
  readonly parts: readonly (readonly string[])[];
}

export interface ScenarioCertificate extends Header, ScenarioArgument<readonly number[]> {
  readonly setting: Exclude<Setting, 'cycle'>;
}

export interface ReductionCertificate extends Header, Reduction {
  readonly setting: 'cycle';
}

export type Certificate = ScenarioCertificate | ReductionCertificate;

/** One argument for all the sizes that meet `when`. Its first two forced views are those that disagree. */
export type Case = (ScenarioArgument<string> | Reduction) & {
  readonly when: string;
  /** One for each comparison of formulas that is not evident, in the order in which the checker meets them. */
  readonly refutations: readonly Refutation[];
};

/** No protocol exists at any sizes with n >= 2 that meet `when`. */
export interface GeneralCertificate {
  readonly format: 'helly-certificate';
  readonly version: typeof GENERAL_VERSION;
  readonly setting: Setting;
  /** The sizes that are left out are free. */
  readonly params: AskedParams;
  readonly when: string;
  readonly cases: readonly Case[];
  /** Of the claim that some such sizes are in no case, unless that is evidently false. */
  readonly coverage?: Refutation;
}

export type AnyCertificate = Certificate | GeneralCertificate;

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** `A` to `Z`, and then `G27` and so on. */
export const groupName = (group: number): string => LETTERS[group] ?? `G${group + 1}`;
