// `convexModel`: one protocol for every convexity space. The space decides what kind of part it
// becomes. In R^d it is an ordinary round-level protocol. In a finite space it is a finite one,
// whose updates come from `convex-updates.ts`. In a box or a product it can also be checked one
// factor at a time.
import { sizesOf, type Count } from '../../../guard/counts.js';
import { defineModel } from '../../../guard/define.js';
import { hasFreeSizes } from '../../../guard/free-sizes.js';
import { ModelError } from '../../../guard/model-error.js';
import type { Model, ModelInfo, Part } from '../../../kernel/model.js';
import type { Params, SpaceSpec } from '../../../kernel/params.js';
import { convexitySpace, spaceOf } from '../../../spaces/convexity/build.js';
import { Space, spaceAt } from '../../../spaces/euclidean/space.js';
import { generalPart, roundsPart } from '../euclidean/model.js';
import { atFixedSize } from '../formulas.js';
import type { RoundProtocol } from '../protocol.js';
import { requireWellFormed } from '../well-formed.js';
import { favouriteIn, freely, NOMINAL_DIMENSION, onPoints, preferring, type PointPicker } from './convex-updates.js';
import { finitePart, type FinitePart } from './part.js';
import { withRounds, withUpdates } from './updates.js';

/** The operations that every convexity space has. */
export type AnySpace = Pick<Space, 'safeArea' | 'hull' | 'somePointOf'>;

export interface ConvexSpec extends ModelInfo {
  protocol(params: Params, space: AnySpace): RoundProtocol<Count>;
}

/**
 * A protocol in a box or a product. It acts on each factor separately, so each factor can be
 * checked alone.
 */
export interface FactorsPart extends Omit<FinitePart, 'kind'> {
  readonly kind: 'factors';
  /** The same protocol in one factor. */
  within(factor: SpaceSpec): { readonly part: Part; readonly params: Params };
}

/**
 * The space that a protocol gets anywhere but in R^d itself. It has no other operations, so nothing
 * that a model computes can name an axis or a dimension, and what holds on each side of a box holds
 * in the box.
 */
function anySpace(d: number, params: Params): AnySpace {
  const space = new Space(d, sizesOf(params));
  const operations: AnySpace = {
    safeArea: (points, t) => space.safeArea(points, t),
    hull: (points) => space.hull(points),
    somePointOf: (region) => space.somePointOf(region),
  };
  return new Proxy(operations, {
    get(target, name) {
      const isWithheld = typeof name === 'string' && name in space && !(name in target);
      if (!isWithheld) return Reflect.get(target, name);
      throw new ModelError(
        `A model for any space can use only \`safeArea\`, \`hull\` and \`somePointOf\`, not \`${name}\`.`,
      );
    },
  });
}

const isOneRound = ({ phases: [first, ...later] }: RoundProtocol): boolean =>
  later.length === 0 && first.times === 1 && first.rounds.length === 1;

/** A contract may depend on the space, and must not take a factor for the whole. */
const withContractsAt = (params: Params, protocol: RoundProtocol): RoundProtocol =>
  withRounds(protocol, ({ contract, ...round }) => ({
    ...round,
    contract: {
      ...contract,
      guarantees: () => contract.guarantees(params),
      assumes: () => contract.assumes(params),
      unmet: () => contract.unmet?.(params),
    },
  }));

/** `protocol` gives the model's protocol over opaque values of some dimension. */
function partIn(spec: SpaceSpec, params: Params, protocol: (d: number) => RoundProtocol): Part {
  if (spec.kind === 'euclidean') return roundsPart(protocol(spec.d), params);
  const space = convexitySpace(spec);
  let hasNestedPicks = false;
  const onNestedPick = (): void => {
    hasNestedPicks = true;
  };
  const picking = (pick: PointPicker): RoundProtocol => {
    const written = protocol(NOMINAL_DIMENSION);
    // The fields of a `finiteModel` are refused: favourite points cover every rule only for the
    // usual agreement.
    requireWellFormed(written, params);
    return withUpdates(written, (round) => onPoints(round, { space, pick, onNestedPick }));
  };
  const part = finitePart(params, space, favouriteIn(space), (chosen) =>
    picking(preferring(space, space.read(chosen))),
  );
  if (spec.kind !== 'box' && spec.kind !== 'product') {
    // A property of one round speaks of two picks at most, and if some rule makes those differ, so
    // does some favourite. With nested picks or more rounds that fails, so a proof needs the part
    // that picks freely.
    const relaxed = (): FinitePart | undefined =>
      hasNestedPicks || !isOneRound(part.instance(null).protocol)
        ? finitePart(params, space, undefined, () => picking(freely(space)))
        : undefined;
    return Object.assign(part, { relaxed });
  }
  const factors: FactorsPart = {
    ...part,
    kind: 'factors',
    within(factor) {
      const narrowed = {
        ...params,
        ...(factor.kind === 'euclidean' ? { space: undefined, d: factor.d } : { space: factor }),
      };
      return { part: partIn(factor, narrowed, (d) => withContractsAt(params, protocol(d))), params: narrowed };
    },
  };
  return factors;
}

/**
 * A round-level model that runs in every convexity space: R^d, boxes, finite spaces and products.
 */
export function convexModel({ protocol, ...info }: ConvexSpec): Model {
  const model: Model = {
    takes: ['n', 'f', 'd', 'space'],
    ...info,
    parts(params) {
      if (hasFreeSizes(params)) {
        const isEuclidean = !params.space || params.space.kind === 'euclidean';
        return isEuclidean ? [generalPart(protocol(params, spaceAt(params)), params)] : [];
      }
      const { spec } = spaceOf(params);
      if (spec.kind === 'euclidean') return [roundsPart(protocol(params, new Space(spec.d, sizesOf(params))), params)];
      return [partIn(spec, params, (d) => atFixedSize(protocol(params, anySpace(d, params)), params))];
    },
  };
  return defineModel(model, protocol, { takesFreeSizes: true });
}

/** The Helly number ω of the space that `--space` or `--d` names. */
export const hellyNumber = ({ space, d = 2 }: Partial<Params>): number => spaceOf({ space, d }).helly().points.length;
