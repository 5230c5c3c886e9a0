/**
 * What a Markdown page asks to be run. A block with the info string `ts file=NAME` is a file to write. In a `console`
 * block, a line that starts with `$ ` is a command, and the lines after it are expected in its output.
 */
export function stepsOf(markdown) {
  return [...markdown.matchAll(/^```(.*)\n([^]*?)^```$/gm)].flatMap(([, info, body]) => {
    const file = /^\w+ file=(\S+)$/.exec(info)?.[1];
    if (file) return [{ file, body }];
    return (info === 'console' ? body.split(/^\$ /m).slice(1) : []).map((entry) => {
      const [command, ...expected] = entry.replaceAll('\\\n', ' ').split('\n');
      return { command, expected };
    });
  });
}

const squeezed = (text) => text.replace(/\s+/g, ' ').trim();

/** The first expected piece that the output lacks, if they are taken in order. `...` is a gap, and spacing is ignored. */
export function firstMissing(expected, output) {
  let rest = squeezed(output);
  for (const piece of expected.flatMap((line) => line.split('...')).map(squeezed)) {
    if (!rest.includes(piece)) return piece;
    rest = rest.slice(rest.indexOf(piece) + piece.length);
  }
  return undefined;
}
