import { anchorBetween } from './record.ts';

const link = (id: number) => ({ lastId: String(id), mac: `mac of ${id}` });
const anchor = (base: number, head: number, trimming = false) => ({
  key: 'key',
  base: link(base),
  head: link(head),
  trimming,
});

test.each([
  ['sealed further', anchor(0, 5), anchor(0, 9), anchor(0, 5)],
  ['trimmed', anchor(0, 5), anchor(3, 9), anchor(3, 5, true)],
  ['trimmed past its earlier head', anchor(0, 5), anchor(10, 12), anchor(10, 10, true)],
  ['broken', null, anchor(0, 9), null],
])(
  'a log that was %s around a snapshot has the anchor that the snapshot can bear out',
  (_, earlier, later, expected) => {
    expect(anchorBetween(earlier, later)).toEqual(expected);
  },
);
