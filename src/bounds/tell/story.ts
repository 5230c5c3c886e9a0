// This folder puts a checked certificate into words. `claim.ts` says which problem it rules out,
// `account.ts` turns it into plain data, and this file tells the argument as a person would.
import { capitalised, counted, listed, processesNamed } from '../../kernel/words.js';
import type { AnyCertificate, Group } from '../certificate.js';
import type { Problem } from '../scope.js';
import { rulesOf } from '../settings.js';
import { accountOf, type Account, type GroupAccount, type ScenarioAccount } from './account.js';
import { assumptionsOf, problemOf } from './claim.js';

export interface Section {
  readonly title: string;
  readonly paragraphs: readonly string[];
}

const verb = (subjects: readonly unknown[], one: string, many: string): string => (subjects.length === 1 ? one : many);
const scenariosNamed = (numbers: readonly number[]): string =>
  `${verb(numbers, 'scenario', 'scenarios')} ${listed(numbers)}`;

function membersNamed(members: Group): string {
  if (typeof members === 'string') return `at most ${members} ${members === '1' ? 'process' : 'processes'}`;
  const isRun = members.length > 3 && members.every((p, at) => p === members[0] + at);
  return isRun ? `processes ${members[0]} to ${members.at(-1)}` : processesNamed(members);
}

function tellFaulty(
  { values }: Account,
  scenario: ScenarioAccount,
  { group, shows }: GroupAccount,
  noun: string,
): string {
  const claims = shows.map(({ input, to }) => `${noun} ${values[input].label} towards ${listed(to)}`);
  if (shows.length === 0) return `${group} is faulty and silent.`;
  if (shows.length > 1) return `${group} is faulty and two-faced: it acts with ${listed(claims)}.`;
  const listeners = scenario.parts.filter(({ view }) => view !== undefined);
  if (shows[0].to.length < listeners.length)
    return `${group} is faulty: it acts with ${claims[0]}, and ignores the others.`;
  return `${group} is faulty, and acts like an honest group with ${noun} ${values[shows[0].input].label}.`;
}

function tellScenario(account: Account, scenario: ScenarioAccount, noun: string): string {
  const { number, network, parts, misquoted } = scenario;
  const honest = parts.filter(({ faulty }) => !faulty);
  const inputs = [...new Set(honest.map(({ input }) => input!))].map((value) => {
    const names = honest.filter(({ input }) => input === value).map(({ group }) => group);
    return `${listed(names)} with ${account.values[value].label}`;
  });
  const late = honest.filter(({ lateTo }) => lateTo.length > 0).map((p) => `from ${p.group} to ${listed(p.lateTo)}`);
  return [
    `${number}. ${capitalised(network)}hronous. Honest: ${inputs.join('; ')}.`,
    ...(honest.length === parts.length ? ['Nobody is faulty.'] : []),
    ...parts.filter(({ faulty }) => faulty).map((part) => tellFaulty(account, scenario, part, noun)),
    ...(misquoted.length > 0
      ? [`The faulty lie about what ${listed(misquoted)} told them, which signatures would prevent.`]
      : []),
    ...(late.length > 0 ? [`Messages ${late.join(', and ')} arrive too late to matter.`] : []),
  ].join(' ');
}

/** Groups that are held to one value by the same scenarios are told of together. */
function tellForced({ values, scenarios }: Account, claims: Account['forced'], iterative: boolean): string {
  const [{ value, sameIn, validIn }] = claims;
  const groups = listed(claims.map(({ group }) => group));
  const prompt = sameIn.find((number) => scenarios[number - 1].parts.every(({ lateTo }) => lateTo.length === 0));
  const hulls = validIn.map((number) => {
    const { valid } = scenarios[number - 1];
    const isPoint = valid.length === 1 && values[valid[0]].points.length === 1;
    return `${isPoint ? 'at' : 'in the hull of'} ${listed(valid.map((each) => values[each].label))} (scenario ${number})`;
  });
  const { label, points } = values[value];
  const where = `${points.length > 1 ? 'within' : 'at'} ${label}`;
  const outcome = iterative
    ? `${groups} ${verb(claims, 'stays', 'stay')} ${where}`
    : `${groups} ${verb(claims, 'outputs', 'output')} ${points.length > 1 ? 'a point of ' : ''}${label}`;
  return [
    `${verb(claims, groups, `Each of ${groups}`)} sees the same in ${scenariosNamed(sameIn)}.`,
    ...(iterative ? [] : [`It must decide, since nothing is late in scenario ${prompt}.`]),
    `Validity puts its ${iterative ? 'next value' : 'output'} ${hulls.join(', and ')}.`,
    `${hulls.length > 1 ? `These meet only ${where}, so` : 'So'} ${outcome}.`,
  ].join(' ');
}

function tellConflict({ values, scenarios, forced }: Account, { setting, params }: Problem): string {
  const { number, parts } = scenarios.find(({ conflict }) => conflict)!;
  const stuck = forced.filter(({ view }) => parts.some((part) => part.view === view));
  const ends = listed(stuck.map(({ group, value }) => `${group} at ${values[value].label}`));
  const outcome = rulesOf(setting, params).iterative
    ? `No honest process moves in scenario ${number}, so the adversary can repeat that round for ever, with ${ends}.`
    : `${listed(stuck.map(({ group }) => group))} are honest together in scenario ${number}, and end with ${ends}.`;
  if (params.epsilon !== undefined) return `${outcome} That is more than ${params.epsilon} apart, so agreement fails.`;
  const scales = typeof values[0].points[0] !== 'string' && params.space?.kind !== 'product';
  return `${outcome} So agreement fails${scales ? ', and scaling the inputs makes the gap exceed any ε' : ''}.`;
}

/** Without misquotes, the adversary needs only its own keys and the messages sent to it, whatever the coins are. */
const ROBUST =
  'Nobody lies about what an honest process said, so signatures do not help, and neither do coins if the protocol must stay safe and decide with probability 1.';

/** Why groups that are formulas can be filled. */
function tellRoom({ forced: [first, second] }: Account, when: string): string {
  const rest = 'Any other group may be empty, and what follows holds of those that are not.';
  return `Since ${when}, there is room for everybody, with at least one process in ${first.group} and one in ${second.group}. ${rest}`;
}

function ofScenarios(problem: Problem, account: Account, when?: string): Section[] {
  const { iterative } = rulesOf(problem.setting, problem.params);
  const isRobust = !iterative && account.scenarios.every(({ misquoted }) => misquoted.length === 0);
  const { factor } = account;
  const alike = new Map<string, Account['forced']>();
  for (const claim of account.forced) {
    const key = JSON.stringify([claim.value, claim.sameIn, claim.validIn]);
    alike.set(key, [...(alike.get(key) ?? []), claim]);
  }
  const sets = account.values.some(({ points }) => points.length > 1);
  return [
    {
      title: 'Suppose there were one, and split the processes into groups',
      paragraphs: [
        ...account.groups.map(({ name, members }) => `${name}: ${membersNamed(members)}`),
        ...(when === undefined ? [] : [tellRoom(account, when)]),
        ...(factor === undefined
          ? []
          : [`Inputs differ only in factor ${factor + 1} of the product, which is the one shown.`]),
        ...(sets ? ['A set stands for any one of its points.'] : []),
      ],
    },
    {
      title: iterative ? 'Scenarios, each of one round' : 'Scenarios',
      paragraphs: account.scenarios.map((scenario) => tellScenario(account, scenario, iterative ? 'value' : 'input')),
    },
    {
      title: 'Who cannot tell which apart',
      paragraphs: [...alike.values()].map((claims) => tellForced(account, claims, iterative)),
    },
    { title: 'Contradiction', paragraphs: [tellConflict(account, problem), ...(isRobust ? [ROBUST] : [])] },
  ];
}

const ofReduction = ({ values }: Account, distance: string): Section[] => [
  {
    title: 'Suppose there were one, and use it to solve 2-set agreement',
    paragraphs: values.map(
      ({ label, points }, at) =>
        `To propose ${at}, start from vertex ${label}. Decide ${at} if the output is ${listed(points, 'or')}.`,
    ),
  },
  {
    title: 'Why that works',
    paragraphs: [
      'The hull of any one or two of the starting vertices lies in their own parts, so every decision was proposed.',
      `Any three vertices from three parts have two that are more than ${distance} apart, so there are at most two decisions.`,
    ],
  },
  { title: 'Contradiction', paragraphs: ['2-set agreement cannot be solved with two crashes.'] },
];

export interface ToldCase extends Account {
  /** Such as `Case 2: n <= 2ts + ta`, if there are several. */
  readonly heading?: string;
  readonly sections: readonly Section[];
}

export interface Told {
  readonly claim: string;
  /** A certificate for one instance has one. */
  readonly cases: readonly ToldCase[];
  /** What joins the cases, and what is assumed. */
  readonly closing: readonly Section[];
}

const COVERED: Section = {
  title: 'No size is left',
  paragraphs: ['Any sizes that meet the condition of the claim also meet that of some case.'],
};

/** The account of each argument of a checked certificate, and its words in sections. */
export function tell(certificate: AnyCertificate): Told {
  const { setting, params } = certificate;
  const isGeneral = 'cases' in certificate;
  const cases = isGeneral ? certificate.cases : [{ ...certificate, when: undefined }];
  const assumed = assumptionsOf(setting, params).map(
    ({ name, statement, source }) => `${name}: ${statement} (${source}).`,
  );
  return {
    claim: `There is no ${problemOf(setting, params, isGeneral ? certificate.when : undefined)}.`,
    cases: cases.map((each, at) => {
      const account = accountOf(certificate, each);
      const sections =
        setting === 'cycle' ? ofReduction(account, params.epsilon!) : ofScenarios(certificate, account, each.when);
      return { ...account, sections, ...(cases.length > 1 && { heading: `Case ${at + 1}: ${each.when}` }) };
    }),
    closing: [
      ...(cases.length > 1 ? [COVERED] : []),
      ...(assumed.length > 0 ? [{ title: 'Assumed', paragraphs: assumed }] : []),
    ],
  };
}

const WIDTH = 110;
const MOST_PARAGRAPHS = 40;

/** Breaks prose at spaces, but not inside a short point. */
function lines(text: string, first = '', rest = first): string[] {
  const found: string[] = [];
  for (const [word] of text.matchAll(/(?:\([^()]{0,24}\)|[^ ])+/g)) {
    if (found.length > 0 && found.at(-1)!.length + word.length < WIDTH) found[found.length - 1] += ` ${word}`;
    else found.push((found.length === 0 ? first : rest) + word);
  }
  return found;
}

function linesOf({ title, paragraphs }: Section): string[] {
  const more = paragraphs.length - MOST_PARAGRAPHS;
  const rest = more > 0 ? [`The certificate has ${counted(more, 'more', 'more')} like these.`] : [];
  const shown = [...paragraphs.slice(0, MOST_PARAGRAPHS), ...rest];
  return ['', `${title}:`, ...shown.flatMap((paragraph) => lines(paragraph, '  ', '     '))];
}

/** The story of a checked certificate, a line at a time. */
export function storyOf(certificate: AnyCertificate): string[] {
  const { claim, cases, closing } = tell(certificate);
  return [
    ...lines(claim),
    ...cases.flatMap(({ heading, sections }) => [
      ...(heading ? ['', heading, '-'.repeat(Math.min(heading.length, WIDTH))] : []),
      ...sections.flatMap(linesOf),
    ]),
    ...closing.flatMap(linesOf),
  ];
}
