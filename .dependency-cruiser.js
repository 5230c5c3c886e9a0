// Who may import whom. Imports of types, and those made on first use, count like any other.

/** A row may import only from those before it. `index.ts` and `thread.ts` are entry points, as `cli/` is. */
const LAYERS = [
  'src/exact/',
  'src/kernel/',
  'src/guard/',
  'src/files/',
  'src/graphs/',
  'src/smt/',
  'src/spaces/',
  'src/protocol/',
  'src/trace/',
  'src/proof/',
  'src/engines/',
  'src/bounds/',
  'src/authoring.ts',
  'src/api/',
  'src/jobs/',
  'src/claims/',
  'src/commands.ts',
  'src/index.ts',
  'src/thread.ts',
  'src/cli/',
];

const anyOf = (paths) => `^(${paths.join('|')})`;

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    forbid('no import cycle', {}, { circular: true }),
    ...LAYERS.slice(0, -1).map((layer, at) =>
      forbid('no import of a later layer', { path: anyOf([layer]) }, { path: anyOf(LAYERS.slice(at + 1)) }),
    ),
    forbid('the proof checker asks no solver', { path: '^src/proof/' }, { path: '^src/smt/' }),
    forbid(
      'engines share only through engines/shared',
      { path: '^src/engines/([^/]+)/' },
      { path: '^src/engines/', pathNot: '^src/engines/($1|shared)/' },
    ),
    forbid(
      'a prover borrows from no other method, nor from the other prover',
      { path: '^src/engines/rounds/(prove/[^/]+|symbolic)/' },
      { path: '^src/engines/rounds/(prove|explore|simulate)/', pathNot: '^src/engines/rounds/$1/' },
    ),
    forbid(
      'no other method borrows from a prover',
      { path: '^src/engines/rounds/(explore|simulate|concrete)/' },
      { path: '^src/engines/rounds/prove/' },
    ),
    forbid(
      'a built-in model imports helly-check/authoring',
      { path: '^(models|properties)/', pathNot: '^properties/(contracts|rounds).ts' },
      { path: '^src/', pathNot: '^src/authoring.ts' },
    ),
    forbid('an example imports helly-check', { path: '^examples/' }, { path: '^src/', pathNot: '^src/index.ts' }),
  ],
  options: {
    includeOnly: '^(src|models|properties|claims|examples)/',
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
  },
};
