// Makes a certificate for one instance out of one for all sizes, as `check/sizes.ts` says that one can.
import { holdsAt, valueAt } from '../../src/exact/formula.js';
import { parseCondition, parseFormula } from '../../src/exact/parse-formula.js';
import { groupsOf } from '../../src/bounds/search/argument.js';

export const meets = (when, sizes) => holdsAt(parseCondition(when, Object.keys(sizes)), sizes);

/** The sizes with at most so many faults, and from 2 to `most` processes, that agree with a certificate's fixed ones. */
export function smallSizes({ setting, params }, faults, most) {
  const upTo = (last) => Array.from({ length: last + 1 }, (_, at) => at);
  const limits = upTo(faults).flatMap((f) => (setting === 'hybrid' ? upTo(f).map((ta) => ({ ts: f, ta })) : { f }));
  return limits
    .flatMap((each) => upTo(most - 2).map((more) => ({ n: 2 + more, ...each })))
    .filter((sizes) => Object.entries(sizes).every(([name, size]) => (params[name] ?? size) === size));
}

export function instantiate({ format, setting, params, cases }, sizes) {
  const { when: _when, refutations: _refutations, ...argument } = cases.find(({ when }) => meets(when, sizes));
  const header = { format, version: 1, setting, params: { ...params, ...sizes } };
  if (setting === 'cycle') return { ...header, ...argument };
  const { groups, views, scenarios, forced } = argument;

  const disputing = forced.slice(0, 2).map(({ view }) => views[view].group);
  let unplaced = sizes.n - disputing.length;
  const counts = groups.map((text, group) => {
    const placed = Number(disputing.includes(group));
    const more = Math.min(unplaced, Number(`${valueAt(parseFormula(text, Object.keys(sizes)), sizes)}`) - placed);
    unplaced -= more;
    return placed + more;
  });

  const ofKeptGroups = (entries) => entries.filter((_, group) => counts[group] > 0);
  const keptGroups = ofKeptGroups([...groups.keys()]);
  const keptViews = [...views.keys()].filter((view) => counts[views[view].group] > 0);
  const renumbered = (entries) => ofKeptGroups(entries).map((view) => (view === null ? null : keptViews.indexOf(view)));
  return {
    ...header,
    ...argument,
    groups: groupsOf(ofKeptGroups(counts)),
    views: keptViews
      .map((view) => views[view])
      .map(({ group, input, hears }) => ({ group: keptGroups.indexOf(group), input, hears: renumbered(hears) })),
    scenarios: scenarios.map(({ network, faulty, inputs, views }) => ({
      network,
      faulty: faulty.map((group) => keptGroups.indexOf(group)).filter((group) => group >= 0),
      inputs: ofKeptGroups(inputs),
      views: renumbered(views),
    })),
    forced: forced.map((claim) => ({ ...claim, view: keptViews.indexOf(claim.view) })).filter(({ view }) => view >= 0),
  };
}
