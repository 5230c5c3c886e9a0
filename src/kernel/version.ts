import { createRequire } from 'node:module';

export const VERSION = (createRequire(import.meta.url)('helly-check/package.json') as { version: string }).version;
