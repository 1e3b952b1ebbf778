import fc from 'fast-check';
import { readCursor, signCursor } from './cursor.ts';

const KEY = Buffer.alloc(32, 1);
const anyPosition = fc.record({ after: fc.array(fc.option(fc.string({ unit: 'binary' }))), skip: fc.nat() });

test('a cursor gives back its position, and is safe in a URL', () => {
  const property = fc.property(anyPosition, fc.string(), (position, list) => {
    const cursor = signCursor(KEY, list, position);
    expect(cursor).toMatch(/^[\w-]+$/);
    expect(readCursor(KEY, list, cursor)).toEqual(position);
  });
  fc.assert(property, { seed: 1 });
});

test('no character of it can be changed', () => {
  const cursor = signCursor(KEY, 'list', { after: ['a', null], skip: 0 });
  for (let index = 0; index < cursor.length; index++) {
    const altered = cursor.slice(0, index) + (cursor[index] === 'A' ? 'B' : 'A') + cursor.slice(index + 1);
    expect(() => readCursor(KEY, 'list', altered)).toThrow(/not one of this list/);
  }
});

test('it is refused under another key and for another list', () => {
  const cursor = signCursor(KEY, 'list', { after: [], skip: 3 });
  expect(() => readCursor(Buffer.alloc(32, 2), 'list', cursor)).toThrow(/not one of this list/);
  expect(() => readCursor(KEY, 'other', cursor)).toThrow(/not one of this list/);
});
