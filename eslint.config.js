import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** A folder of `src/` may import only from those before it. */
const layers = [
  'exact',
  'kernel',
  'files',
  'graphs',
  'smt',
  'spaces',
  'protocol',
  'trace',
  'engines',
  'bounds',
  'api',
  'jobs',
  'cli',
];

const forbid = (regex, message) => ({ 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] });

export default ts.config(
  { ignores: ['dist', 'counterexamples', 'test/.mutants'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{src,models,properties,bench}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layers.slice(0, -1).map((layer, at) => ({
    files: [`src/${layer}/**/*.ts`],
    rules: forbid(
      `^(\\.\\./)+(${layers.slice(at + 1).join('|')})/|^helly-check$`,
      `${layer}/ may not import a later layer.`,
    ),
  })),
  { files: ['{models,properties,examples}/**/*.ts'], rules: forbid('/src/', 'Import the public API, helly-check.') },
);
