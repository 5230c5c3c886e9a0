import { parseJson } from '../../files/read.js';
import { lineAt, malformed } from '../draft.js';

/** Whether no text that starts like this is JSON, as opposed to its being cut short. */
function isBroken(start: string): boolean {
  try {
    JSON.parse(start);
    return false;
  } catch (error) {
    const { message } = error as Error;
    return !message.startsWith('Unexpected end') && Number(/at position (\d+)/.exec(message)?.[1] ?? 0) < start.length;
  }
}

/** `JSON.parse` gives no position for an unexpected token, so the first broken line is found by halving. */
export function parseJsonLines(text: string, path: string): unknown {
  try {
    return parseJson(text, path);
  } catch (error) {
    if (/line \d+|limit of/.test((error as Error).message.slice(path.length))) throw error;
    if (!isBroken(text)) throw malformed(path, lineAt(text, text.trimEnd().length), 'the JSON is cut short');
    let [good, broken] = [0, text.length];
    while (broken - good > 1) {
      const middle = Math.floor((good + broken) / 2);
      if (isBroken(text.slice(0, middle))) broken = middle;
      else good = middle;
    }
    throw malformed(path, lineAt(text, good), `this is not valid JSON, at ${JSON.stringify(text[good])}`);
  }
}

/** The line on which the value at `route`, a list of keys and positions, starts in valid JSON. */
export function lineInJson(text: string, route: readonly (string | number)[]): number {
  const here: (string | number)[] = [];
  let isKey = false;
  for (const { 0: token, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[^\s",:[\]{}]+|[,[\]{}]/g)) {
    const last = here.length - 1;
    if (token === ']' || token === '}') [here.length, isKey] = [last, false];
    else if (token === ',') {
      isKey = typeof here[last] === 'string';
      if (!isKey) (here[last] as number)++;
    } else if (isKey) [here[last], isKey] = [JSON.parse(token) as string, false];
    else if (here.length === route.length && route.every((step, at) => step === here[at])) return lineAt(text, index);
    else if (token === '[' || token === '{') {
      isKey = token === '{';
      here.push(isKey ? '' : 0);
    }
  }
  return 1;
}
