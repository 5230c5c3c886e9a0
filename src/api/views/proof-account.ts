// A checked proof in the form of a paper: the setting, numbered lemmas, and theorems with what they assume. All of it
// is read off the derivation and the checker's inferences. `proof-words.ts` and `proof-counts.ts` have the wording,
// and `proof-story.ts` and `proof-page.ts` lay it out.
import { keyOf } from '../../kernel/data.js';
import { cached } from '../../kernel/memo.js';
import type { Params } from '../../kernel/params.js';
import type { Assumption } from '../../kernel/verdict.js';
import { capitalised, counted, listed, sizesText } from '../../kernel/words.js';
import { SOLVER } from '../../proof/check.js';
import type { ClaimOf, Lemma } from '../../proof/claim.js';
import { fixedSizesIn, statementOf } from '../../proof/statement.js';
import { clipped } from '../../trace/views/markup.js';
import type { ConfirmedDerivation, ConfirmedProof } from '../confirm-proof.js';
import { goalShown, groundsOf, type Settled } from './proof-counts.js';
import { ARGUMENTS, claimShown, estimateShown, NOTATION, numbered, phaseShown } from './proof-words.js';
import { provisosOf, roundsNamed, TRUSTED, viewsShown } from './proof-words.js';

type SavedStep = ConfirmedDerivation['steps'][number];

/** A side condition that is worth a reader's time. */
export interface CountAccount {
  readonly goal: string;
  readonly since: readonly string[];
  /** What would be wrong without it, and in which rounds if not in all of the lemma's. */
  readonly otherwise: string;
  readonly settled: Settled;
}

/** A part of the setting, a lemma or a theorem. */
export interface Item {
  readonly title: string;
  /** Such as `steps 4 to 6, by the rule "strays"`. */
  readonly source: string;
  readonly lines: readonly string[];
  readonly counts: readonly CountAccount[];
}

export interface Result extends Item {
  readonly argument: string;
  /** The numbers of the lemmas that it uses. */
  readonly uses: readonly number[];
  /** It rests on Z3's word, itself or through a lemma. */
  readonly doubt?: string;
}

export interface LemmaAccount extends Result {
  readonly number: number;
}

export interface TheoremAccount extends Result {
  readonly scope: string;
  readonly assumes: readonly string[];
}

export interface DerivationAccount {
  /** The network, if there are two. */
  readonly heading?: string;
  readonly setting: readonly Item[];
  readonly lemmas: readonly LemmaAccount[];
  readonly theorems: readonly TheoremAccount[];
  readonly assumptions: readonly string[];
  /** The conditions on the sizes without which an assumption is known to fail. */
  readonly foundations: readonly CountAccount[];
}

export interface ProofAccount {
  readonly model: string;
  readonly params: Partial<Params>;
  readonly claim: string;
  /** Which steps rest on Z3's word, if any do. */
  readonly doubt?: string;
  readonly notation: readonly string[];
  readonly derivations: readonly DerivationAccount[];
}

/** An update that looks into its view has a term, and side conditions, for each length of the view. */
const MOST_READINGS = 6;
const MOST_COUNTS = 8;
const LONGEST_LINE = 600;

const sentence = (clause: string): string => `${capitalised(clipped(clause, LONGEST_LINE))}.`;

function assumptionShown({ name, statement, checkedBy, source }: Assumption): string {
  const backing = source ? `Only cited (${source}).` : 'Not checked.';
  return `${name}: ${statement}. ${checkedBy ? `Checked apart from this proof, by \`${checkedBy}\`.` : backing}`;
}

/** Each side condition that tells something, once. `where` is the round that it is about, if there are several. */
function countsOf(cases: readonly (Settled & { readonly where?: number })[], rounds = 1): CountAccount[] {
  const alike = new Map<string, (typeof cases)[number][]>();
  for (const each of cases) {
    const goal = goalShown(each);
    if (goal) cached(alike, goal, () => []).push(each);
  }
  return [...alike].slice(0, MOST_COUNTS).map(([goal, group], at) => {
    const [settled] = group;
    const where = [...new Set(group.flatMap((each) => each.where ?? []))];
    const only = where.length > 0 && where.length < rounds ? `, in ${numbered('round', where)},` : '';
    const left = at === MOST_COUNTS - 1 ? alike.size - MOST_COUNTS : 0;
    const more = left > 0 ? `; and ${counted(left, 'more side condition')}` : '';
    const since = [...new Set(group.slice(0, MOST_COUNTS).flatMap(groundsOf))].filter(
      (fact) => !goal.split(' and ').includes(fact),
    );
    return { goal, since, otherwise: `else${only} ${settled.otherwise}${more}`, settled };
  });
}

/** The steps that some theorem rests on. */
const usedSteps = ({ steps, theorems }: ConfirmedDerivation): SavedStep[] => {
  const used = new Set(theorems.flatMap((theorem) => theorem.steps));
  return steps.filter(({ step }) => used.has(step));
};

/** Runs of steps that differ only in the single round that they are about. */
function likeRuns(steps: readonly SavedStep[]): SavedStep[][] {
  const likenessOf = ({ claim, rule, step }: SavedStep): string =>
    'first' in claim && 'last' in claim && claim.first === claim.last
      ? keyOf({ ...claim, first: 0, last: 0, rule })
      : `${step}`;
  const runs: SavedStep[][] = [];
  for (const step of steps) {
    const run = runs.at(-1);
    if (run && likenessOf(run[0]) === likenessOf(step)) run.push(step);
    else runs.push([step]);
  }
  return runs;
}

class Telling {
  private readonly steps: SavedStep[];
  /** The number of the lemma that each step is part of. */
  private readonly lemmaOf = new Map<number, number>();

  /** `before` has the accounts of earlier networks, whose numbering goes on. */
  constructor(
    private readonly derivation: ConfirmedDerivation,
    private readonly proof: ConfirmedProof,
    private readonly before: readonly DerivationAccount[],
  ) {
    this.steps = usedSteps(derivation);
  }

  account(): DerivationAccount {
    const { network, theorems, conclusions, subject } = this.derivation;
    const foundations = theorems.flatMap((theorem, at) =>
      theorem.foundations.map((each, k) => ({
        ...each,
        facts: subject.facts,
        refutation: conclusions[at].foundations[k],
      })),
    );
    const under = `Under ${network === 'sync' ? 'a synchronous' : 'an asynchronous'} network`;
    return {
      heading: this.proof.derivations.length > 1 ? under : undefined,
      setting: this.setting(),
      lemmas: this.lemmas(),
      theorems: this.theorems(),
      assumptions: [...new Set(theorems.flatMap(({ assumes }) => assumes.map(assumptionShown)))],
      foundations: countsOf(foundations),
    };
  }

  private ofKind(...kinds: SavedStep['claim']['kind'][]): SavedStep[] {
    return this.steps.filter(({ claim }) => kinds.includes(claim.kind));
  }

  private counts(steps: readonly SavedStep[]): CountAccount[] {
    const cases = steps.flatMap(({ step, claim, refutations }) =>
      (this.derivation.inferences[step - 1].cases ?? []).map((each, at) => ({
        ...each,
        refutation: refutations[at],
        where: 'first' in claim ? claim.first + 1 : undefined,
      })),
    );
    return countsOf(cases, steps.length);
  }

  private item(title: string, steps: readonly SavedStep[], lines: readonly string[]): Item {
    const numbers = steps.map(({ step }) => step);
    return { title, source: numbered('step', numbers), lines, counts: this.counts(steps) };
  }

  private reading(step: SavedStep): Item {
    const { subject } = this.derivation;
    const claim = step.claim as ClaimOf<'reading'>;
    const round = subject.round(claim.first);
    const reads = (step.reads ?? []).filter((line) => !line.startsWith('the views have'));
    const left = reads.length - MOST_READINGS;
    const name = round.name && claim.first === claim.last ? ` (${round.name})` : '';
    return this.item(
      `${capitalised(roundsNamed([claim]))}${name}${provisosOf(claim)}`,
      [step],
      [
        `It is in ${phaseShown(round)}, and rests on ${round.contract.name}.`,
        viewsShown(subject.guarantees(claim)),
        ...reads.slice(0, MOST_READINGS).map(sentence),
        ...(left > 0 ? [`The file has ${counted(left, 'more term')}.`] : []),
        ...(round.estimate ? [estimateShown(round.estimate)] : []),
      ],
    );
  }

  private setting(): Item[] {
    const [halting] = this.ofKind('halting rule');
    return [
      ...this.ofKind('reading').map((step) => this.reading(step)),
      ...(halting ? [{ ...this.item('Halting', [halting], (halting.reads ?? []).map(sentence)), counts: [] }] : []),
      ...this.ofKind('legal').map((step) =>
        this.item('Well-formedness', [step], [claimShown([step.claim], this.derivation.subject)]),
      ),
    ];
  }

  private result(title: string, steps: readonly SavedStep[], statement: string): Result {
    const rules = [...new Set(steps.map(({ rule }) => rule))];
    const item = this.item(title, steps, [statement]);
    const uses = steps.flatMap(({ premises }) => premises.flatMap((premise) => this.lemmaOf.get(premise) ?? []));
    return {
      ...item,
      source: `${item.source}: ${rules.join(', ')}`,
      argument: rules.map((rule) => ARGUMENTS[rule]).join(' '),
      uses: [...new Set(uses)].sort((a, b) => a - b),
    };
  }

  private lemmas(): LemmaAccount[] {
    const first = this.before.flatMap(({ lemmas }) => lemmas).length + 1;
    const elsewhere = new Set(this.ofKind('reading', 'legal', 'in step', 'theorem'));
    return likeRuns(this.steps.filter((step) => !elsewhere.has(step))).map((run, at) => {
      const number = first + at;
      const claims = run.map(({ claim }) => claim as Lemma);
      const lemma = this.result(`Lemma ${number}`, run, claimShown(claims, this.derivation.subject));
      for (const { step } of run) this.lemmaOf.set(step, number);
      return { ...lemma, number, doubt: run[0].rule === SOLVER ? 'not rechecked' : undefined };
    });
  }

  private scope(property: string): string {
    const { subject } = this.derivation;
    const { space } = this.proof.file.params;
    const fixed = fixedSizesIn(subject);
    const inBox =
      space?.kind === 'box'
        ? `; and so in the box of dimension ${space.d}, since the protocol acts on each of its sides alone`
        : '';
    return `${fixed && `at ${fixed}, `}${statementOf(subject, property)}${inBox}`;
  }

  /** A theorem's step is told together with the step that proves it while all processes keep in step. */
  private theorems(): TheoremAccount[] {
    const { steps, theorems, subject } = this.derivation;
    const first = this.before.flatMap((account) => account.theorems).length + 1;
    const scopes = theorems.map(({ property }) => this.scope(property));
    return theorems.map(({ property, step, assumes, solverSteps }, at) => {
      const last = steps[step - 1];
      const inStep = last.premises.map((premise) => steps[premise - 1]).filter(({ claim }) => claim.kind === 'in step');
      const earlier = scopes.indexOf(scopes[at]);
      return {
        ...this.result(`Theorem ${first + at} (${property})`, [...inStep, last], claimShown([last.claim], subject)),
        scope: earlier < at ? `that of Theorem ${first + earlier}` : scopes[at],
        assumes: [...new Set(assumes.map(({ name }) => name))],
        doubt: solverSteps > 0 ? `needs ${counted(solverSteps, 'step')} on Z3's word` : undefined,
      };
    });
  }
}

function doubtIn({ derivations }: ConfirmedProof): string | undefined {
  const unchecked = derivations.map((each) =>
    usedSteps(each).flatMap(({ step, rule }) => (rule === SOLVER ? step : [])),
  );
  const places = derivations.flatMap(({ network }, at) =>
    unchecked[at].length === 0
      ? []
      : `${numbered('step', unchecked[at])}${derivations.length > 1 ? ` under ${network}hrony` : ''}`,
  );
  const count = counted(unchecked.flat().length, 'step rests', 'steps rest');
  return places.length === 0
    ? undefined
    : `${count} on Z3's word and cannot be rechecked (${places.join('; ')}); all others follow`;
}

function claimOf({ model, file, derivations: [{ subject }] }: ConfirmedProof, doubt?: string): string {
  const { properties, allSizes, params } = file;
  const isBox = params.space?.kind === 'box';
  const fixed = isBox ? fixedSizesIn(subject).replace(/d=1$/, 'in a box') : fixedSizesIn(subject);
  const sizes = [fixed && `at ${fixed}`, allSizes && `for ${sizesText(allSizes)}`].filter(Boolean).join(', ');
  const name = params.variant ? `${model.name} (${params.variant})` : model.name;
  return `A proof of ${listed(properties)} for ${name}, ${sizes}.${doubt ? ` But ${doubt}.` : ''}`;
}

export function accountOf(proof: ConfirmedProof): ProofAccount {
  const derivations: DerivationAccount[] = [];
  for (const derivation of proof.derivations) derivations.push(new Telling(derivation, proof, derivations).account());
  const results = derivations.flatMap(({ lemmas, theorems }) => [...lemmas, ...theorems]);
  const counts = results.flatMap((result) => result.counts.flatMap(({ goal, since }) => [goal, ...since]));
  const notation = NOTATION.flatMap(([mark, meaning]) => (counts.some((text) => mark.test(text)) ? meaning : []));
  const speaksOfTrust = results.some(({ lines }) => lines[0].includes('trusted'));
  const doubt = doubtIn(proof);
  return {
    model: proof.model.name,
    params: proof.file.params,
    claim: claimOf(proof, doubt),
    doubt,
    notation: [...(speaksOfTrust ? [TRUSTED] : []), ...notation],
    derivations,
  };
}
