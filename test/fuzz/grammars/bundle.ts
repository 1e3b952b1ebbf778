// A container's parts, as one text. They are packed only after they have been spoilt, so the container's checksums are
// right, and what is wrong reaches the parsers behind them.
import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';

const HEADING = /\n=== ([\w./]+)\n/;

export function bundle(parts: Readonly<Record<string, string>>): string {
  return Object.entries(parts)
    .map(([name, text]) => `\n=== ${name}\n${text}`)
    .join('');
}

export function unbundle(input: Buffer): Map<string, Buffer> {
  const [, ...pieces] = input.toString('latin1').split(HEADING);
  return new Map(
    pieces.flatMap((name, at) => (at % 2 === 0 ? [[name, Buffer.from(pieces[at + 1] ?? '', 'latin1')]] : [])),
  );
}

export function zipOf(parts: ReadonlyMap<string, Buffer>, compress = false): Promise<Buffer> {
  const zip = new yazl.ZipFile();
  for (const [path, bytes] of parts) {
    // The writer refuses the others. The target `zip` spoils names after they are packed.
    if (!/^\/|\/$|\.\./.test(path) && path.length < 1000)
      zip.addBuffer(bytes, path, { compress, mtime: new Date(2026, 0), forceDosTimestamp: true });
  }
  zip.end();
  return buffer(zip.outputStream);
}
