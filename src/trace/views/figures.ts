import { rational } from '../../exact/rational.js';
import type { Vector } from '../../exact/vector.js';
import type { Layout, Scene } from '../scene.js';
import type { Trace } from '../trace.js';
import { castOf } from './cast.js';
import type { Drawing } from './drawing.js';
import { diagramOf, networkFigure, spaceDiagram, spaceFigure } from './graph-figure.js';
import { frameOf, plot } from './plot.js';
import { placesOf, projectionsOf } from './projection.js';

/** One way to draw every step of a run. */
export interface Figure {
  readonly name: string;
  draw(step: number): Drawing;
}

/** What is still moving: everything but the inputs and their hull. */
const current = ({ markers, regions }: Layout<Vector>): Layout<Vector> => ({
  markers: markers.filter(({ role }) => role !== 'input'),
  regions: regions.filter(({ kind }) => kind !== 'honest-hull'),
});

function plots(layouts: readonly Layout<Vector>[]): Figure[] {
  if (!layouts.some((layout) => placesOf(layout).length > 0)) return [];
  const frames = projectionsOf(layouts).map((projection) => frameOf(projection, layouts));
  const figures = frames.map((frame) => ({ name: frame.name, draw: (step: number) => plot(layouts[step], frame) }));
  const closeUp = (step: number): ReturnType<typeof frameOf> =>
    frameOf(frames[0], [current(layouts[step])], undefined, frames[0].lanes);
  const hasShrunk = closeUp(layouts.length - 1)
    .spans[0].size.mul(rational(4))
    .lt(frames[0].spans[0].size);
  return hasShrunk ? [...figures, { name: 'close-up', draw: (step) => plot(layouts[step], closeUp(step)) }] : figures;
}

/** The figures that suit a run, best first. */
export function figuresOf(trace: Trace, scenes: readonly Scene[]): Figure[] {
  const { graph, space } = trace.params;
  const network = graph && diagramOf(graph);
  const elements = space && scenes[0].elements && spaceDiagram(space);
  return [
    ...(network
      ? [{ name: 'network', draw: (step: number) => networkFigure(scenes[step], castOf(trace), network) }]
      : []),
    ...(elements ? [{ name: 'space', draw: (step: number) => spaceFigure(scenes[step].elements!, elements) }] : []),
    ...plots(scenes.flatMap(({ points }) => points ?? [])),
  ];
}
