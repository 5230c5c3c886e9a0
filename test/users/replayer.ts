import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { afterAll } from 'vitest';
import { ROOT, scratchFile } from '../support/helly.js';

/** Far more than any replay needs. It only turns a hang into a failure. */
const PATIENCE_MS = 90_000;

const CODE = `
  const { parentPort, workerData } = require('node:worker_threads');
  import(workerData).then(({ replay, UsageError }) => {
    const outcomeOf = (error) => (error instanceof UsageError ? 'refused' : 'crashed: ' + (error.stack ?? error));
    parentPort.on('message', async ({ path, timeout }) => {
      parentPort.postMessage(await replay(path, { timeout }).then(({ verdict }) => verdict, outcomeOf));
    });
  });`;

let worker;
afterAll(() => worker?.terminate());

/** Replays some content on another thread, which can be stopped: its verdict, `refused`, or what went wrong. */
export async function outcomeOf(content, timeout) {
  const workerData = pathToFileURL(join(ROOT, 'dist/src/index.js')).href;
  worker ??= new Worker(CODE, { eval: true, workerData, resourceLimits: { maxOldGenerationSizeMb: 1024 } });
  worker.postMessage({ path: scratchFile('damaged.json', content), timeout });
  try {
    return (await once(worker, 'message', { signal: AbortSignal.timeout(PATIENCE_MS) }))[0];
  } catch (error) {
    await worker.terminate();
    worker = undefined;
    return error.name === 'AbortError' ? 'hung' : `crashed: ${error}`;
  }
}
