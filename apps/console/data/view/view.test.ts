import fc from 'fast-check';
import { catalog, fieldOf, Item, Slot, Tag } from '../kinds.fixture.ts';
import { callerParam, readCaller } from '../paths.ts';
import { conditionParameters, fieldParameters, keyFilters } from './list-parameters.ts';
import { itemsOf, operatorsFor, withOperator } from './operators.ts';
import { withQuery } from './parameters.ts';
import { columnWidth, readView, toggledSort, writeView } from './view.ts';

const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }));
const name = fc.stringMatching(/^[a-z]\w{0,5}(\.[a-z]{1,4})?$/);
const viewOf = (query: string) => readView(new URLSearchParams(query));
const queryOf = (model, query: string) => withQuery('', conditionParameters(catalog, model, viewOf(query)));

test('any view survives its URL', () => {
  const views = fc.record({
    search: text,
    where: text,
    trash: fc.boolean(),
    filters: fc.array(fc.record({ path: name, operator: name, value: text })),
    sort: fc.array(fc.record({ path: name, descending: fc.boolean() })),
    hidden: fc.array(name),
    widths: fc.array(fc.tuple(name, fc.integer().map(columnWidth))).map((entries) => new Map(entries)),
  });
  const property = fc.property(views, (view) => {
    expect(readView(new URL(`http://console/?${writeView(view)}`).searchParams)).toEqual(view);
  });
  fc.assert(property, { seed: 1 });
});

test('any URL gives a view that then stays the same, and loses no filter', () => {
  const names = fc.constantFrom('q', 'filter', 'where', 'sort', 'trash', 'hide', 'width');
  const property = fc.property(fc.array(fc.tuple(names, text)), (pairs) => {
    const view = readView(new URLSearchParams(pairs));
    expect(view.filters).toHaveLength(pairs.filter(([each]) => each === 'filter').length);
    expect(readView(writeView(view)).filters).toEqual(view.filters);
    expect(conditionParameters(catalog, Item, view).length).toBeGreaterThanOrEqual(view.filters.length);
  });
  fc.assert(property, { seed: 1 });
});

test('a change to the view keeps the rest of the URL', () => {
  const params = writeView({ search: '', trash: true }, new URLSearchParams('q=a&sort=-id&as=anonymous&record=7'));
  expect(params.toString()).toBe('sort=-id&trash=true&as=anonymous&record=7');
});

test('a caller survives the URL, and one that is mangled is never the service', () => {
  const property = fc.property(text, (id) => {
    expect(readCaller(callerParam(id))).toBe(id || null);
    expect(readCaller(id)).not.toBeUndefined();
  });
  fc.assert(property, { seed: 1 });
  expect([readCaller(null), readCaller(callerParam(null))]).toEqual([undefined, null]);
});

test('a click sorts up, down and not at all, and with Shift keeps the other keys', () => {
  const after = (sort: string, path: string, adds: boolean) =>
    writeView({ sort: toggledSort(viewOf(`sort=${sort}`).sort, path, adds) }).get('sort');
  expect([after('a', 'b', false), after('a,b', 'b', false), after('-b', 'b', false)]).toEqual(['b', '-b', null]);
  expect([after('a', 'b', true), after('b,a', 'b', true), after('-b,a', 'b', true)]).toEqual(['a,b', '-b,a', 'a']);
});

test.each([
  [Item, 'filter=name:icontains:a:b', '?name__icontains=a%3Ab'],
  [Item, 'filter=notes:notnull:&filter=maker:isnull:', '?notes__isnull=false&maker__isnull=true'],
  [Item, 'filter=maker.name:in:["a,b","c"]', '?maker.name__in=a%2Cb,c'],
  [Item, 'filter=name:in:["a,b"]', '?name__in=a%2Cb,a%2Cb'],
  [Item, 'filter=stock:not_in:1,2', '?stock__not_in=1,2'],
  [Item, 'filter=labels:eq:["a"]&filter=labels:has:b', '?labels__eq=a&labels__has=b'],
  [Tag, 'q= red &where=true', '?where=true&search=red'],
  [Tag, 'q=  ', ''],
])('the filters of case %# reach the API', (model, query, expected) => {
  expect(queryOf(model, query)).toBe(expected);
});

test('each kind is offered its own operators', () => {
  expect(operatorsFor(fieldOf('featured'))).toEqual(['eq', 'ne', 'in', 'not_in', 'isnull', 'notnull']);
  expect(operatorsFor(fieldOf('labels'))).toEqual(['has', 'eq', 'ne']);
  expect(operatorsFor(fieldOf('specs'))).toEqual(['eq', 'ne', 'isnull', 'notnull']);
  expect(operatorsFor(fieldOf('name'))).toHaveLength(17);
  expect(operatorsFor(fieldOf('pin'))).toEqual([]);
});

test('a value survives a change to an operator that takes several, and back', () => {
  const property = fc.property(text, (value) => {
    const several = withOperator(fieldOf('name'), { path: 'name', operator: 'eq', value }, 'in');
    expect([itemsOf(several), withOperator(fieldOf('name'), several, 'ne').value]).toEqual([[value], value]);
  });
  fc.assert(property, { seed: 1 });
});

test('hidden columns are not fetched, but for the key', () => {
  expect(fieldParameters(Slot, viewOf('hide=gone'), Slot.key)).toEqual([]);
  expect(fieldParameters(Slot, viewOf('hide=shelf,raw,true'), Slot.key)).toEqual([
    ['fields', ['shelf', 'number', 'itemId']],
  ]);
});

test('records with a composite key are matched one by one, never by a product of their parts', () => {
  const paths = keyFilters(Slot, ['a%2Cb,1', 'c,2']).map((filters) => withQuery('', filters));
  expect(paths).toEqual(['?shelf__eq=a%2Cb&number__eq=1', '?shelf__eq=c&number__eq=2']);
});
