import { z } from 'zod';
import { count, paramsShape, shaped } from '../files/shape.js';
import { TRACE_VERSION, type Trace } from './trace.js';

const traceShape: z.ZodType<Trace> = z.object({
  format: z.literal('helly-trace'),
  version: z.literal(TRACE_VERSION, 'this release of Helly does not know that version'),
  model: z.string(),
  params: paramsShape,
  property: z.string(),
  faulty: z.array(count),
  inputs: z.array(z.json()),
  level: z.literal('messages').optional(),
  start: count.optional(),
  steps: z.array(z.json()),
  loop: count.optional(),
  outputs: z.array(z.json()),
});

export const parseTrace = (data: unknown, origin: string): Trace => shaped(traceShape, data, origin);
