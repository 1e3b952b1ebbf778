import { gzipSync } from 'node:zlib';
import { looseName } from './names.ts';
import { column, read } from './source.fixture.ts';

const CLEAN = 'id,fullName,price,active,born\n1,Zoë “Z” €,1234.5,true,1990-03-25\n2,,-0.99,false,1985-12-01\n';
const ROWS = [
  { id: '1', fullName: 'Zoë “Z” €', price: '1234.5', active: 'true', born: '1990-03-25' },
  { id: '2', fullName: null, price: '-0.99', active: 'false', born: '1985-12-01' },
];
const RECORDS = ROWS.map((row) => ({
  ...row,
  id: Number(row.id),
  price: Number(row.price),
  active: row.active === 'true',
}));

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const cp1252 = (text: string) =>
  Buffer.from(text.replace('“', '\x93').replace('”', '\x94').replace('€', '\x80'), 'latin1');
const eachLine = (change: (line: string) => string) => CLEAN.replaceAll(/.+/g, change);

test.each<[string, string | Buffer]>([
  ['clean', CLEAN],
  ['a byte-order mark', `\uFEFF${CLEAN}`],
  ['UTF-16', utf16(`\uFEFF${CLEAN}`)],
  ['UTF-16 with no mark, and tabs', utf16(CLEAN.replaceAll(',', '\t'))],
  ['big-endian UTF-16', utf16(`\uFEFF${CLEAN}`).swap16()],
  ['Windows-1252', cp1252(CLEAN)],
  ['Windows line ends', CLEAN.replaceAll('\n', '\r\n')],
  ['old Mac line ends', CLEAN.replaceAll('\n', '\r')],
  ['no last line end', CLEAN.trimEnd()],
  [
    'semicolons and decimal commas',
    'id;fullName;price;active;born\n1;Zoë “Z” €;1.234,5;WAHR;25.03.1990\n2;;-0,99;FALSCH;01.12.1985',
  ],
  ['a sep= line', `sep=^\n${CLEAN.replaceAll(',', '^')}`],
  ['pipes', CLEAN.replaceAll(',', '|')],
  ['headers as words', CLEAN.replace(/.*/, 'Person ID,FULL_NAME, Price ,Active?,Born')],
  ['a title above the header', `Staff, as of March\n\nid: exported by hand,,,,\n${CLEAN}`],
  ['empty rows', `${CLEAN.replace('\n2', '\n\n  \n,,,,\n2')},,,,\n\n`],
  ['every cell in quotes', eachLine((line) => `"${line.replaceAll(',', '","')}"`)],
  ['a space after each comma', CLEAN.replaceAll(',', ', ')],
  ['an empty last column', eachLine((line) => `${line},`)],
  ['a comma after each row but the header', CLEAN.replaceAll(/(\d)\n/g, '$1,\n')],
  ['yes and no', CLEAN.replace('true', 'Yes').replace('false', 'N')],
  ['the day first', CLEAN.replace('1990-03-25', '25/03/1990').replace('1985-12-01', '1/12/1985')],
  ['the month first', CLEAN.replace('1990-03-25', '3/25/1990').replace('1985-12-01', '12/01/1985')],
  ['a JSON array', JSON.stringify(RECORDS, null, 2)],
  ['JSON with everything as text, in UTF-16', utf16(`\uFEFF${JSON.stringify(ROWS)}`)],
  ['JSON Lines', `${RECORDS.map((record) => JSON.stringify(record)).join('\r\n\r\n')}\r\n`],
  ['objects one after another', RECORDS.map((record) => JSON.stringify(record, null, 1)).join('\n')],
])('a file with %s gives the same rows', async (_, content) => {
  expect(await read(content)).toEqual(ROWS);
});

test('the header is found under a long title', async () => {
  expect(await read(`"${'Staff\n'.repeat(6000)}"\n${CLEAN}`)).toEqual(ROWS);
});

test('a quote that is opened after the last row does no harm', async () => {
  expect(await read(`${CLEAN}"Printed on`, 'lastRow=3')).toEqual(ROWS);
});

test('a column with no name does no harm, however it is empty', async () => {
  expect(await read('{"id":1,"":" "}\n{"id":2,"":null}')).toEqual([{ id: '1' }, { id: '2' }]);
  expect(await read('id,,price\n1,NA,2', 'null=NA')).toEqual([{ id: '1', price: '2' }]);
});

test('where two delimiters give as many known names, the shape of the rows decides', async () => {
  expect(await read('price;\n1,5;')).toEqual([{ price: '1.5' }]);
  expect(await read('full;name\nAnn\nBo')).toEqual([{ fullName: 'Ann' }, { fullName: 'Bo' }]);
});

test.each<[string, string | Buffer, RegExp]>([
  ['nothing', ' \n', /file is empty/],
  ['an unknown column', 'id,fulName\n1,a', /Row 1, column 2 \(fulName\).*Did you mean "fullName".*ignore=fulName/],
  ['two columns for one field', 'id,fullName,Full Name\n1,a,b', /column 3.*"fullName" and "Full Name"/],
  ['values under no header', 'id,,price\n1,,2\n2,x,3', /Row 3, column 2.*ignore=column2/],
  ['an unknown key', '{"id":1}\n{"id":2,"other":1}', /Row 2.*no field "other"/],
  ['its line ends dropped', 'id,fullName1,Ann2,Bo', /--data-binary/],
  ['another code page', Buffer.from('id,fullName\n1,\xC8\xE2\xE0\xED', 'latin1'), /line 2.*encoding=/],
  ['two encodings', Buffer.concat([Buffer.from('id,fullName\n1,Zoë\n2,'), cp1252('Zoë')]), /not valid UTF-8/],
  ['a row of totals', 'fullName,price\nAnn,1.5\nBo,2\nTotal,3.5', /Row 4.*lastRow=3/],
  ['an array cut short', '[{"id":1},{"id":2}', /cut short/],
  ['an array of numbers', '[1, 2]', /Expected a JSON object/],
  ['gzip', gzipSync(CLEAN), /gzip/],
  ['a form around it', `--abc\r\nContent-Disposition: form-data\r\n\r\n${CLEAN}`, /--data-binary/],
])('a file with %s is refused, with the cause', async (_, content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('options settle what a file does not say', async () => {
  const file = Buffer.from('Nr,Who,Extra,price\n1,\xC8\xE2\xE0\xED,x,n/a\n2,Total,,', 'latin1');
  const query = 'encoding=windows-1251&map=Nr:id&map=Who:fullName&ignore=extra&null=n/a&lastRow=2';
  expect(await read(file, query)).toEqual([{ id: '1', fullName: 'Иван', price: null }]);
  await expect(read(file, 'encoding=klingon')).rejects.toThrow('encoding: "klingon"');
  await expect(read(CLEAN, 'map=id:nothing')).rejects.toThrow('map: Person has no field "nothing"');
});

test('a row with too few or too many cells is a fault, even when the last is empty', async () => {
  expect(await read('id,fullName,price\n1,Smith, John,\n2,Bo\n3,Total,1')).toEqual([
    { row: 2, error: expect.stringMatching(/has 4 cells, and the header has 3/) },
    { row: 3, error: expect.stringMatching(/has 2 cells/) },
    { id: '3', fullName: 'Total', price: '1' },
  ]);
  expect(await read('{"id":1}\n{"id":\n{"id":3}')).toEqual([
    { id: '1' },
    { row: 2, error: expect.stringMatching(/not valid JSON/) },
    { id: '3' },
  ]);
});

test('text stays as it is, but for the apostrophe that keeps it from being a formula', async () => {
  const texts = ['', ' a ', 'NULL', '007', "'tis", "'=1+1", "''-x"];
  expect(await column('fullName', texts)).toEqual(['', ' a ', 'NULL', '007', "'tis", '=1+1', "'-x"]);
});

describe('numbers', () => {
  test.each([
    [
      ['1,234', '12,345.6', '1,23,456'],
      ['1234', '12345.6', '123456'],
    ],
    [
      ['1,234', '0,5', '1.234', '1\u00A0234,5'],
      ['1.234', '0.5', '1234', '1234.5'],
    ],
    [
      ['1.234', '2.500'],
      ['1.234', '2.500'],
    ],
    [
      ['(12.25)', '12.25-', '\u221212.25', '+.5', '１２', "1'234.5", '1.5E+03'],
      ['-12.25', '-12.25', '-12.25', '0.5', '12', '1234.5', '1500'],
    ],
    [['0.12345678901234567890123456789'], ['0.12345678901234567890123456789']],
  ])('%j is read as %j', async (cells, values) => {
    expect(await column('price', cells)).toEqual(values);
  });

  test('1,234 is settled by any row of its column, or else by the option', async () => {
    const cells = ['1,234', ...Array.from({ length: 50 }, () => '7')];
    expect((await column('price', [...cells, '0,5']))[0]).toBe('1.234');
    await expect(column('price', cells)).rejects.toThrow(
      /Row 2, column 1 \(price\): "1,234" is ambiguous.*decimal=point to read 1234, or decimal=comma to read 1.234/,
    );
    expect((await column('price', cells, 'decimal=point'))[0]).toBe('1234');
    await expect(column('price', ['1.5', '2,5'])).rejects.toThrow(
      /row 2 has a decimal point, and row 3 has a decimal comma/,
    );
  });

  test('1.234 is in doubt among semicolons, and as a whole number', async () => {
    await expect(read('id;price\n1;1.234')).rejects.toThrow('ambiguous');
    await expect(column('count', ['1.000'])).rejects.toThrow('ambiguous');
    expect(await read('count;price\n1.000;2,5')).toEqual([{ count: '1000', price: '2.5' }]);
  });

  test('what is no number, or has lost digits, is an error', async () => {
    const refused = await column('count', ['12 kg', '$5', 'NaN', '#DIV/0!', '1,2,3', '1.23457E+15', '2.5']);
    expect(refused).toEqual([
      ...Array(5).fill(expect.stringMatching(/Expected a number/)),
      expect.stringMatching(/rounded/),
      'Expected a whole number.',
    ]);
  });
});

describe('dates', () => {
  test('other spellings are the same day', async () => {
    const spellings = [
      '2025/3/4',
      '20250304',
      '04.03.2025',
      '4 Mar 2025',
      '04-MAR-2025',
      'March 4th, 2025',
      'Tue, 4 March 2025',
      '4. März 2025',
      '2025年3月4日',
      '2025-03-04 00:00',
    ];
    expect(await column('born', spellings)).toEqual(spellings.map(() => '2025-03-04'));
  });

  test('other spellings are the same instant', async () => {
    const spellings = [
      '2025-03-04 22:30',
      '4 Mar 2025, 10:30 pm',
      '2025-03-05T04:00:00+0530',
      '2025-03-04 17:30:00-05',
      'Tue, 04 Mar 2025 22:30:00 GMT',
    ];
    expect(await column('seenAt', spellings)).toEqual(spellings.map(() => '2025-03-04T22:30:00.000Z'));
    expect(await column('opens', ['9:05', '12 am', '12:30 PM', 'noon'])).toEqual([
      '09:05:00',
      '00:00:00',
      '12:30:00',
      expect.stringMatching(/Expected a time/),
    ]);
  });

  test('03/04/2025 is settled by any row of its column, or else by the option', async () => {
    const cells = Array.from({ length: 50 }, () => '03/04/2025');
    expect((await column('born', [...cells, '13/04/2025']))[0]).toBe('2025-04-03');
    expect((await column('born', [...cells, '04/13/2025']))[0]).toBe('2025-03-04');
    await expect(column('born', cells)).rejects.toThrow(/"03\/04\/2025" is ambiguous.*dateOrder=dmy or dateOrder=mdy/);
    expect(await column('born', ['03/04/2025', '13/04/2025'], 'dateOrder=mdy')).toEqual([
      '2025-03-04',
      'There is no such date.',
    ]);
    await expect(column('born', ['13/04/2025', '04/13/2025'])).rejects.toThrow('written in two ways');
    await expect(read('born,seenAt\n13/04/2025,03/04/2025')).rejects.toThrow('column 2 (seenAt)');
  });

  test('a year of two digits, or a count of days, is not guessed at', async () => {
    await expect(column('born', ['4-Mar-25'])).rejects.toThrow('yearsFrom=');
    expect(await column('born', ['4/3/49', '4/3/50'], 'dateOrder=dmy&yearsFrom=1950')).toEqual([
      '2049-03-04',
      '1950-03-04',
    ]);
    expect(await column('born', ['45720'])).toEqual([expect.stringMatching(/plain number/)]);
  });

  test('a time zone applies to times with no offset, unless its clocks make them unclear', async () => {
    const cells = [
      '2025-01-15 12:00:00.123456',
      '2025-07-15',
      '2025-07-15T12:00:00Z',
      '2025-03-30 02:30',
      '2025-10-26 02:30',
    ];
    expect(await column('seenAt', cells, 'timeZone=Europe/Berlin')).toEqual([
      '2025-01-15T11:00:00.123456Z',
      '2025-07-14T22:00:00.000Z',
      '2025-07-15T12:00:00.000Z',
      expect.stringMatching(/no such date and time/),
      expect.stringMatching(/twice/),
    ]);
  });
});

test('an enum value may be written as words, or as it is stored, and a list is JSON', async () => {
  expect(await column('stage', ['In progress', 'finished', 'done-'])).toEqual([
    'IN_PROGRESS',
    'finished',
    expect.stringMatching(/Expected one of/),
  ]);
  expect(await column('tags', ['[""a"",""b""]', 'a, b'])).toEqual(['{"a","b"}', expect.stringMatching(/list in JSON/)]);
});

test('text too long for a name is not searched for one', async () => {
  const padded = (name: string, length: number) => name.padEnd(length, '_');
  expect(await read(`${padded('fullName', 400)}\nAnn`)).toEqual([{ fullName: 'Ann' }]);
  await expect(read(`${padded('fullName', 401)}\nAnn`)).rejects.toThrow('Person has no field');
  expect(await column('stage', [padded('done', 400), padded('done', 401)])).toEqual([
    'finished',
    expect.stringMatching(/Expected one of/),
  ]);
  expect(['\uFB01le', '\uFDFA\uFDFA'].map(looseName)).toEqual(['file', '\uFDFA\uFDFA']);
});
