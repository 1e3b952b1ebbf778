import { withQuery } from '../view/parameters.ts';
import { BY_KEY, importParameters, PLAIN_IMPORT, previewParameters, suggestedOptions } from './import-settings.ts';

const settings = {
  reading: { delimiter: 'tab', dateOrder: 'dmy', sheet: '', null: 'NULL, n/a' },
  mapping: new Map([
    ['Net: a, b', 'price'],
    ['Extra', ''],
  ]),
  upsert: 'shelf,number',
  skipBadRows: true,
};

test('settings become the options of an import', () => {
  expect(withQuery('', importParameters(settings, true))).toBe(
    '?progress=true&dryRun=true&skipBadRows=true&onConflict=shelf,number&delimiter=tab&dateOrder=dmy&null=NULL&null=n%2Fa' +
      '&map=Net%3A%20a%2C%20b%3Aprice&ignore=Extra',
  );
  expect(withQuery('', importParameters({ ...PLAIN_IMPORT, upsert: BY_KEY }, false))).toBe(
    '?progress=true&upsert=true',
  );
});

test('the file is sent for a new preview only when its cells could differ', () => {
  expect(withQuery('', previewParameters(settings))).toBe('?preview=true&delimiter=tab');
});

test("the options that a refusal names are offered, and those in the file's own text are not", () => {
  expect(suggestedOptions('"lastRow=1" is ambiguous. Settle it with dateOrder=dmy or dateOrder=mdy.')).toEqual([
    ['dateOrder', 'dmy'],
    ['dateOrder', 'mdy'],
  ]);
});
