import fc from 'fast-check';
import { cascadesFrom } from '../bulk/cascades.ts';
import { catalog, Item, Maker, Slot, Tag } from '../kinds.fixture.ts';
import { describe as described, labelFields } from './label.ts';
import { idOf, idSegment, keyParts, recordApiPath } from './record-id.ts';

const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }));

test('an id gives back the parts of its key, whatever they hold', () => {
  const property = fc.property(text, fc.integer(), (shelf, number) => {
    const id = idOf(Slot, { shelf, number });
    expect(keyParts(Slot, id)).toEqual([shelf, String(number)]);
    expect(idSegment(Slot, id).split(',').map(decodeURIComponent)).toEqual([shelf, String(number)]);
    expect(decodeURIComponent(idSegment(Tag, idOf(Tag, { name: shelf })))).toBe(shelf);
  });
  fc.assert(property, { seed: 1 });
});

test('no id leads to another route', () => {
  const property = fc.property(fc.oneof(text, fc.stringMatching(/^[./%2eE\\?#]{0,5}$/)), (id) => {
    if (['', '.', '..'].includes(id)) return expect(() => recordApiPath(Tag, id)).toThrow('cannot be part of a URL');
    return expect(new URL(recordApiPath(Tag, id), 'http://runtime').href).toMatch(
      /^http:\/\/runtime\/api\/tag\/[^/?#]+$/,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a record is known by its name, or else by the records that it refers to, or else by its key', () => {
  expect([Item, Tag, Slot].map(labelFields)).toEqual([['name'], ['name'], []]);
  const slot = { shelf: 'a,b', number: 1, item: { id: 1, name: 'Lamp' } };
  expect([described(catalog, Slot, slot), described(catalog, Slot, slot, 'item')]).toEqual(['Lamp', 'Slot a,b, 1']);
});

test('a delete is said to reach what the cascades do', () => {
  expect(cascadesFrom(catalog, Maker, true)).toEqual(['Item', 'Slot']);
  expect([cascadesFrom(catalog, Item, false), cascadesFrom(catalog, Item, true)]).toEqual([[], ['Slot']]);
});
