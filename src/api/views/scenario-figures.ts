// The figures of a certificate: each scenario's inputs and lies, over the hull of its valid values.
import { rational } from '../../exact/rational.js';
import type { Vector } from '../../exact/vector.js';
import type { SavedPoint } from '../../bounds/certificate.js';
import type { Problem } from '../../bounds/scope.js';
import type { Account, GroupAccount, ScenarioAccount } from '../../bounds/tell/account.js';
import type { SpaceSpec } from '../../kernel/params.js';
import type { ValueLayout, Marker, RegionKind } from '../../trace/scene.js';
import { moved, MUTED, RED, text, type Drawing } from '../../trace/views/drawing.js';
import { keysOf, regionKey, withLegend, type Key } from '../../trace/views/legend.js';
import { finiteGeometry, realGeometry } from '../../trace/views/geometry.js';
import { spaceDiagram, spaceFigure } from '../../trace/views/graph-figure.js';
import { clipped } from '../../trace/views/markup.js';
import { frameOf } from '../../trace/views/frame.js';
import { plot } from '../../trace/views/plot.js';
import { projectionsOf } from '../../trace/views/projection.js';

export const WIDTH = 340;

/** What a group does in a scenario, in a few words. */
export function conduct({ values }: Account, { faulty, input, shows, lateTo }: GroupAccount): string {
  if (!faulty) return `has ${values[input!].label}${lateTo.length > 0 ? `; late to ${lateTo.join(', ')}` : ''}`;
  if (shows.length === 0) return 'faulty, silent';
  return `faulty, shows ${shows.map((lie) => `${values[lie.input].label} to ${lie.to.join(', ')}`).join('; ')}`;
}

export const headingOf = ({ number, network, conflict }: ScenarioAccount): string =>
  `Scenario ${number} · ${network}${conflict ? ' · agreement fails' : ''}`;

function layoutOf<P>(
  account: Account,
  scenario: ScenarioAccount,
  place: (point: SavedPoint) => P,
  hull: (places: P[]) => readonly P[],
): ValueLayout<P> {
  const placesOf = (value: number): P[] => account.values[value].points.map(place);
  const markers = scenario.parts.flatMap(({ group: owner, input, view, shows }): Marker<P>[] => {
    const role = scenario.conflict && account.forced.some((claim) => claim.view === view) ? 'offending' : 'input';
    return [
      ...(input === undefined ? [] : placesOf(input)).map((at) => ({ at, role, owner }) as const),
      ...shows.flatMap((lie) => placesOf(lie.input)).map((at) => ({ at, role: 'lie', owner }) as const),
    ];
  });
  return { markers, regions: [{ kind: 'honest-hull', corners: hull(scenario.valid.flatMap(placesOf)) }] };
}

function spaceOf({ params: { space } }: Problem, factor = 0): SpaceSpec | undefined {
  return space?.kind === 'product' ? space.factors[factor] : space;
}

const renamed = (keys: readonly Key[]): Key[] =>
  keys.map((key) => (key.name === 'breaks the property' ? { ...key, name: 'forced output' } : key));

/** A figure for each scenario, all to one scale, and the legend that they share. */
export function scenarioFigures(
  problem: Problem,
  account: Account,
  scenarios: readonly ScenarioAccount[],
): { drawings: Drawing[]; keys: Key[] } {
  const space = spaceOf(problem, account.factor);
  const finite = finiteGeometry({ space });
  if (finite) {
    const layouts = scenarios.map((each) => layoutOf(account, each, (point) => finite.places(point)[0], finite.hull));
    const diagram = spaceDiagram(space!, WIDTH);
    return { drawings: layouts.map((layout) => spaceFigure(layout, diagram, [])), keys: renamed(keysOf(layouts)) };
  }
  const place = (point: SavedPoint): Vector => [point].flat().map((x) => rational(x));
  const layouts = scenarios.map((each) => layoutOf(account, each, place, realGeometry({ space }).hull));
  const frame = frameOf(
    projectionsOf(layouts).find(({ name }) => name !== 'separating')!,
    layouts,
    WIDTH,
  );
  return { drawings: layouts.map((layout) => plot(layout, frame, [])), keys: renamed(keysOf(layouts)) };
}

/** The graph of a reduction: the three starting vertices, and the part that decides for each. */
export function reductionFigure(problem: Problem, { values }: Account): Drawing {
  const space = spaceOf(problem)!;
  const { places } = finiteGeometry({ space })!;
  const kinds: RegionKind[] = ['value', 'safe-area', 'lie'];
  const layout: ValueLayout<number> = {
    markers: values.map(({ label }, at) => ({ at: places(label)[0], role: 'input', owner: `proposes ${at}` })),
    regions: values.map(({ points }, at) => ({ kind: kinds[at], corners: points.flatMap(places) })),
  };
  return spaceFigure(
    layout,
    spaceDiagram(space),
    kinds.map((kind, at) => regionKey(kind, `decides ${at}`)),
  );
}

/** The scenarios in a grid, each with what its groups do. */
export function scenarioSheet(problem: Problem, account: Account, scenarios: readonly ScenarioAccount[]): Drawing {
  const { drawings, keys } = scenarioFigures(problem, account, scenarios);
  const columns = scenarios.length === 4 ? 2 : Math.min(3, scenarios.length);
  const tall = drawings[0].height + 17 * account.groups.length + 50;
  const content = scenarios.map((scenario, at) =>
    moved(
      [(at % columns) * WIDTH, Math.floor(at / columns) * tall],
      [
        text([20, 20], headingOf(scenario), { 'font-weight': 'bold', ...(scenario.conflict && { fill: RED }) }),
        moved([0, 22], drawings[at].content),
        scenario.parts.map((part, row) =>
          text([20, drawings[at].height + 38 + 17 * row], clipped(`${part.group} ${conduct(account, part)}`, 54), {
            'font-size': 12,
            fill: MUTED,
          }),
        ),
      ],
    ),
  );
  return withLegend({ width: columns * WIDTH, height: Math.ceil(scenarios.length / columns) * tall, content }, keys);
}
