import { check } from 'helly-check';
import { scratch } from '../support/helly.js';

export const PROVED = { validity: 'proved', agreement: 'proved', termination: 'proved' };

export const resultOf = async (model, property, options = {}) =>
  (await check(model, { out: scratch, property, ...options })).results[0];

/** Each model, its condition, an incomplete graph that meets it, and a graph that does not. */
export const MODELS = [
  ['trimmed-mean', 'iabc', 'chord:7,1', 'hypercube:3'],
  ['trimmed-mean-domain', 'domain', 'core:5,1', 'cycle:4'],
  ['trimmed-mean-links', 'link', 'chord:5,1', 'hypercube:3'],
  ['crash-mean', 'icca', 'wheel:5', 'cycle:4'],
  ['trimmed-mean-async', 'iabc-async', 'clique-sinks:6,2', 'chord:7,1'],
  ['byz-iter', 'vector-sc', 'clique-sinks:6,2', 'wheel:6'],
  ['wait-average', 'cca', 'cycle:4', 'path:3'],
];
