// The checks whose proofs are kept here, by the name of the file. Together they use every rule.
import { fileURLToPath } from 'node:url';

export const beside = (file) => fileURLToPath(new URL(file, import.meta.url));

export const SAMPLES = {
  'all-sizes': ['mendes-herlihy', { allSizes: true }],
  'fixed-size': ['hybrid-approximate', { property: ['agreement'] }],
  box: ['convex-consensus', { space: 'box:3', property: ['agreement'] }],
  subsets: ['vaidya-garg-simple-async', { allSizes: true, property: ['agreement'] }],
  polytopes: ['convex-hull', { faulty: [0], property: ['optimality'] }],
  pipeline: [beside('pipeline.ts'), { rounds: 2, epsilon: '1/50' }],
  flooding: [beside('flooding.ts'), { allSizes: true }],
  cautious: [beside('cautious.ts'), {}],
};
