import { LosslessNumber } from 'lossless-json';
import { fieldChanges } from './field-changes.ts';

test('a creation lists every field, null and objects too', () => {
  expect(fieldChanges(null, { id: 1, note: null, meta: { a: 1 } })).toEqual([
    { field: 'id', before: undefined, after: 1 },
    { field: 'note', before: undefined, after: null },
    { field: 'meta', before: undefined, after: { a: 1 } },
  ]);
});

test('an update lists the members that differ, to the last digit, and a secret that looks the same', () => {
  const side = (digits: string, on: boolean) => ({
    same: [1],
    total: new LosslessNumber(digits),
    auth: { on, kept: 1 },
    pin: '[redacted]',
  });
  const changes = fieldChanges(side('9007199254740993', false), side('9007199254740992', true));
  expect(changes.map(({ field }) => field)).toEqual(['total', 'auth.on', 'pin']);
});
