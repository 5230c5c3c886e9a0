// The child process that holds Z3. It answers one script at a time, and its parent enforces deadlines by killing it.
import { init } from 'z3-solver';

// An ordinary exit would wait for Z3's threads.
const die = (): boolean => process.kill(process.pid, 'SIGKILL');
process.on('disconnect', die);
// A terminal sends Ctrl-C to the whole process group, and the parent decides what it means.
process.on('SIGINT', () => {});

const { Z3, em } = await init();
const config = Z3.mk_config();
let context = Z3.mk_context(config);

/**
 * `Z3.eval_smtlib2_string` leaves the script on the WebAssembly stack while another thread reads it, where any later
 * call overwrites it and a long one does not fit. So the script goes on the heap.
 */
async function evaluate(script: string): Promise<string> {
  const bytes = Buffer.from(`${script}\0`);
  const address = em._malloc(bytes.length);
  em.HEAPU8.set(bytes, address);
  try {
    return await em.async_call(() => em._async_Z3_eval_smtlib2_string(context, address));
  } finally {
    em._free(address);
  }
}

async function answer(script: string): Promise<string> {
  // Even after `(reset)`, the values that Z3 finds depend on what its context ran before.
  Z3.del_context(context);
  context = Z3.mk_context(config);
  const status = (await evaluate(script)).trim();
  return status === 'sat' ? `sat\n${await evaluate('(get-model)')}` : status;
}

process.on('message', (script: string) => answer(script).then((text) => process.send?.(text), die));
if (process.connected) process.send?.('ready');
else die();
