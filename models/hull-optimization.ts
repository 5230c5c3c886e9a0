// Minimising a cost over the hull of the correct inputs. Tseng 2016, §9.8.
// The costs of the outputs agree. The points do not, and by Theorem 26 no algorithm can have both.
import {
  agreement,
  locally,
  rational,
  roundsModel,
  termination,
  validity,
  weakOptimality,
  type Point,
  type Rational,
  type Region,
  type Vector,
} from 'helly-check/authoring';
import { algorithmCC } from './convex-hull.js';

/** A run needs some cost. Like that of Theorem 26, this one is as low at 0 as at 1, and higher in between. */
const cost = ([x]: Vector): Rational => x.sub(rational(1, 2)).abs().neg();

export default roundsModel({
  name: 'hull-optimization',
  summary: 'minimise a cost over an agreed polytope; the costs agree, but the points cannot',
  source: 'Tseng 2016, §9.8',
  resilience: 'n > (d+2) f',
  defaults: ({ f, d }) => ({ n: (d + 2) * f + 1 }),

  protocol: (_, space) => ({
    faults: 'wrong-input',
    phases: [
      // Step 1: convex hull consensus.
      ...algorithmCC(space, 'f'),
      // Step 2: any point of the polytope at which the cost is least.
      locally<Region, Point>((h) => space.minimiser(h, cost, 1)),
    ],
    properties: [validity, agreement, termination, weakOptimality('2f + 1')],
  }),
});
