import fc from 'fast-check';
import { parseJson, stringifyJson } from '../../api/json.ts';
import { fieldOf, Item, Slot } from '../kinds.fixture.ts';
import { changesOf, differingFields, duplicateOf, realEdits } from './changes.ts';
import { draftOf, parseDraft, withLineEndsOf } from './draft.ts';
import { instantOf, onDay, shownInstant } from './moment-text.ts';
import { shortText, valueIn } from './value-text.ts';

const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }));
const digits = fc.stringMatching(/^-?[1-9]\d{0,40}(\.\d{1,40})?$/);
const json = fc.oneof(
  fc.json().map((each) => stringifyJson(parseJson(each))),
  digits.map((each) => `{"__proto__":[${each}]}`),
);

function sent(name: string, draft, model = Item) {
  const parsed = parseDraft(fieldOf(name, model), draft);
  return 'error' in parsed ? parsed.error : stringifyJson(parsed.value);
}

test.each([
  ['notes', text.map((each) => JSON.stringify(each))],
  ['labels', fc.array(text).map((each) => JSON.stringify(each))],
  ['stock', fc.integer().map(String)],
  ['serial', fc.bigInt().map((each) => `"${each}"`)],
  ['price', digits.map((each) => `"${each}"`)],
  ['weight', fc.double({ noNaN: true, noDefaultInfinity: true }).map(String)],
  ['featured', fc.boolean().map(String)],
  ['madeAt', fc.stringMatching(/^"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z"$/)],
  ['digest', fc.base64String().map((each) => `"${each}"`)],
  ['specs', json],
])('%s comes out of its editor as it went in, and so counts as unchanged', (name, values) => {
  const property = fc.property(values, (written) => {
    const record = { [name]: parseJson(written) };
    const draft = draftOf(fieldOf(name), record[name]);
    expect(sent(name, draft)).toBe(written);
    expect(changesOf(Item, new Map([[name, draft]]), record)).toEqual({ body: {}, errors: new Map() });
  });
  fc.assert(property, { seed: 1 });
});

test('whatever is typed gives an error or valid JSON', () => {
  const typed = fc.oneof(text, fc.stringMatching(/^[-+.e\d ]{0,6}$/));
  const property = fc.property(fc.constantFrom(...Item.fields), typed, (field, draft) => {
    const parsed = parseDraft(field, draft);
    expect('error' in parsed ? parsed.error : JSON.parse(stringifyJson(parsed.value))).not.toBeUndefined();
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  ['stock', ' +007 ', '7'],
  ['weight', '.5', '0.5'],
  ['weight', '1e400', '1e400'],
  ['price', '-5.', '"-5"'],
  ['price', '19.900', '"19.900"'],
  ['price', '1,5', 'Expected a number. Write it with a point, and no separators.'],
  ['serial', '0x10', 'Expected a number.'],
  ['stock', '', 'A value is required.'],
  ['price', ' ', 'null'],
  ['notes', '', '""'],
  ['notes', null, 'null'],
  ['name', ' null ', '" null "'],
  ['digest', 'aG k=\n', '"aGk="'],
  ['digest', 'a*', 'Expected base64.'],
  ['specs', '', 'null'],
  ['specs', '{a:1}', expect.stringMatching(/^This is not JSON\./)],
])('%s typed as %j is sent as %s', (name, draft, expected) => {
  expect(sent(name, draft)).toEqual(expected);
});

test("null in a required Json field is JSON's own", () => {
  expect([draftOf(fieldOf('raw', Slot), null), draftOf(fieldOf('specs'), null)]).toEqual(['null', null]);
});

describe('what is sent', () => {
  const record = { id: 1, name: 'Lamp', notes: null, stock: 3, code: 'c', revision: 2, updatedAt: 'then' };
  const edits = (members: object) => new Map(Object.entries(members));

  test('is only what changed, and null differs from the empty text', () => {
    expect(changesOf(Item, edits({ name: 'Lamp', stock: '03', notes: '' }), record).body).toEqual({ notes: '' });
    expect(changesOf(Item, edits({ pin: null }), record).body).toEqual({ pin: null });
  });

  test('leaves out of a new record what was cleared, so that it gets its default', () => {
    expect(changesOf(Item, edits({ stock: '', status: '', notes: '' }), 'new').body).toEqual({ notes: '' });
    expect(changesOf(Item, edits({ price: '' }), 'many').body).toEqual({ price: null });
  });

  test("does not undo another's change to a field that was only touched", () => {
    const theirs = { ...record, name: 'Light', revision: 3, updatedAt: 'now' };
    const mine = realEdits(Item, edits({ name: 'Lamp', stock: '4' }), record);
    expect(changesOf(Item, mine, theirs).body).toEqual({ stock: 4 });
    expect(differingFields(Item, record, theirs)).toEqual(['name']);
  });

  test('for a duplicate has none of what is generated', () => {
    expect(changesOf(Item, duplicateOf(Item, record), 'new').body).toEqual({ name: 'Lamp', notes: null, stock: 3 });
  });
});

test('text that had CRLF keeps it', () => {
  expect(withLineEndsOf('a\r\nb', 'a\nb\nc')).toBe('a\r\nb\r\nc');
  expect(withLineEndsOf('a\nb', 'a\nc')).toBe('a\nc');
});

test('times are changed as text', () => {
  expect(onDay('instant', '2026-03-01T23:59:59.123456Z', '2027-01-02')).toBe('2027-01-02T23:59:59.123456Z');
  expect(onDay('instant', '', '2027-01-02')).toBe('2027-01-02T00:00:00Z');
  expect(shownInstant('2026-03-01T10:00:00.000Z')).toBe('2026-03-01 10:00:00');
  expect(shownInstant('2026-03-01T10:00:00.000001Z')).toBe('2026-03-01 10:00:00.000001');
  expect(instantOf('2026-03-01 10:00')?.toISOString()).toBe('2026-03-01T10:00:00.000Z');
});

test('a short text is one bounded line of whole characters', () => {
  const property = fc.property(text, fc.nat(12), (each, length) => {
    const line = shortText(each, length);
    expect([line.isWellFormed(), /[\r\n]/.test(line), line.length <= length * 3 + 1]).toEqual([true, false, true]);
  });
  fc.assert(property, { seed: 1 });
});

test("a field named like a member of every object is only the record's own", () => {
  expect(valueIn({}, 'constructor')).toBeUndefined();
});
