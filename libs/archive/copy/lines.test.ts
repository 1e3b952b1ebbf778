import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { changeSealed, wholeRows } from './lines.ts';

const SEED = { seed: 8 };
const awkward = fc.string({ unit: fc.constantFrom('\\', 'N', 'n', '\t', '\n', '\r', '\b', 'é', '🌄', '.') });
const chunksOf = (...texts: (string | Buffer)[]) => Readable.from(texts.map((each) => Buffer.from(each)));
const escaped = (value: string) => JSON.stringify(value).slice(1, -1);

test('rows are cut nowhere but at their ends, wherever their chunks were', () =>
  fc.assert(
    fc.asyncProperty(fc.array(awkward), fc.nat(), async (values, cut) => {
      const bytes = Buffer.from(values.map((value) => `${escaped(value)}\n`).join(''));
      const at = cut % (bytes.length + 1);
      const chunks = await Readable.from(wholeRows(chunksOf(bytes.subarray(0, at), bytes.subarray(at)))).toArray();
      expect(chunks.filter((chunk) => chunk.at(-1) !== 10)).toEqual([]);
      expect(Buffer.concat(chunks)).toEqual(bytes);
    }),
    SEED,
  ));

test.each([
  ['cut short', ['1\n2']],
  ['not in the form of a backup', ['1\\', '\n2\n']],
])('a row that is %s is refused', async (fault, chunks) => {
  await expect(text(wholeRows(chunksOf(...chunks)))).rejects.toThrow(fault);
});

test('an endless row is refused', async () => {
  const mebibyte = Buffer.alloc(1024 * 1024, 'x');
  await expect(text(wholeRows(Readable.from(Array(129).fill(mebibyte))))).rejects.toThrow('archiveRow');
});

test('only sealed values change, and they arrive and leave as plain text', () =>
  fc.assert(
    fc.asyncProperty(awkward, awkward, async (id, secret) => {
      const rowWith = (value: string) => `${escaped(id)}\t${escaped(secret)}\t${escaped(value)}\t\\N\n`;
      const sealed = { columns: ['secret', 'absent'], by: 'id', context: String };
      const changed = changeSealed(
        chunksOf(rowWith(secret)),
        ['id', 'plain', 'secret', 'absent'],
        sealed,
        (value, of) => `${of.length}${value}\\`,
      );
      expect(await text(changed)).toBe(rowWith(`${id.length}${secret}\\`));
    }),
    SEED,
  ));
