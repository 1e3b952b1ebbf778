import { STYLE, workbookOf, zipOf } from '../../files.fixture.ts';
import { read } from '../../source.fixture.ts';

const styled = (style: number, value: number | string) => [`s="${style}"`, `<v>${value}</v>`] as const;
const valuesOf = async (name: string, cells, options?) => {
  const records = await read(await workbookOf({ Sheet1: [[name], ...cells.map((cell) => [cell])] }, options));
  return records.map((record) => record[name] ?? record.error);
};

test('a sheet is read under its title, past empty rows and cells', async () => {
  const rich = '<r><t>Zo</t></r><r><t xml:space="preserve">ë_x000D_ </t></r><rPh><t>guide</t></rPh>';
  const rows = [
    ['Staff'],
    [],
    [null, 'ID', 'Full name', 'Active'],
    [null, 1, rich, ['t="b"', '<v>1</v>']],
    [],
    [null, 2, null, 'no'],
  ];
  expect(await read(await workbookOf({ Sheet1: rows }))).toEqual([
    { id: '1', fullName: 'Zoë\r ', active: 'true' },
    { id: '2', fullName: null, active: 'false' },
  ]);
});

test('dates count from the epoch of the workbook', async () => {
  const days = [45_720, 59, 61, 60, -1].map((day) => styled(STYLE.date, day));
  const fault = expect.stringMatching(/formatted as a date/);
  expect(await valuesOf('born', days)).toEqual(['2025-03-04', '1900-02-28', '1900-03-01', fault, fault]);
  expect(await valuesOf('born', [styled(STYLE.date, 44_258)], { date1904: true })).toEqual(['2025-03-04']);
  expect(await valuesOf('seenAt', [styled(STYLE.instant, '45720.437499999993')])).toEqual(['2025-03-04T10:30:00.000Z']);
  expect(await valuesOf('opens', [styled(STYLE.time, 0.4375)])).toEqual(['10:30:00']);
});

test('a date is not taken for a number, nor a number for a date', async () => {
  expect(await valuesOf('price', [styled(STYLE.date, 45_720), styled(STYLE.money, 2.5)])).toEqual([
    expect.stringMatching(/Expected a number/),
    '2.5',
  ]);
  expect(await valuesOf('born', [45_720])).toEqual([expect.stringMatching(/plain number/)]);
});

test('numbers are what the spreadsheet shows, unless it has rounded them', async () => {
  const lost = expect.stringMatching(/rounded this long number/);
  expect(await valuesOf('price', [0.1 + 0.2, 1.234, 1e-7])).toEqual(['0.3', '1.234', '0.0000001']);
  expect(
    await valuesOf('count', [999_999_999_999_999, styled(0, '1.23456789012346E+17'), '123456789012345678']),
  ).toEqual(['999999999999999', lost, '123456789012345678']);
  expect(await valuesOf('fullName', [styled(STYLE.postcode, 171), 4_111_111_111_111_110])).toEqual(['00171', lost]);
});

test('a formula gives its saved result, or an error', async () => {
  const cells = [
    ['', '<f>1+1</f><v>2</v>'],
    ['t="str"', '<f>A1</f><v>3</v>'],
    ['', '<f>1+1</f>'],
    ['t="e"', '<f>1/0</f><v>#DIV/0!</v>'],
  ];
  expect(await valuesOf('price', cells)).toEqual([
    '2',
    '3',
    expect.stringMatching(/no saved result/),
    'The cell holds the error #DIV/0!.',
  ]);
});

test('of several sheets, the one that is named for the model or asked for is read', async () => {
  const [one, two] = [1, 2].map((id) => [['id'], [id]]);
  const unnamed = await workbookOf({ Q1: one, Q2: two });
  await expect(read(unnamed)).rejects.toThrow('several sheets: "Q1", "Q2". Choose one with sheet=');
  expect(await read(unnamed, 'sheet=q2')).toEqual([{ id: '2' }]);
  await expect(read(unnamed, 'sheet=Q3')).rejects.toThrow('no sheet "Q3"');
  expect(await read(await workbookOf({ Notes: one, Persons: two }))).toEqual([{ id: '2' }]);
  expect(await read(await workbookOf({ Lists: one, Empty: [], Data: two }, { hidden: 'Lists' }))).toEqual([
    { id: '2' },
  ]);
});

test('a part that many sheets name is one sheet', async () => {
  expect(await read(await workbookOf({ Q1: [['id'], [1]], Q2: [] }, { isOnePart: true }))).toEqual([{ id: '1' }]);
});

test('cells that are merged down a column are refused, and a merged title is not', async () => {
  const merged = (ref: string) =>
    workbookOf(
      { S: [['Staff'], ['id', 'fullName'], [1, 'Ann'], [2]] },
      { after: `<mergeCells><mergeCell ref="${ref}"/></mergeCells>` },
    );
  await expect(read(await merged('B3:B4'))).rejects.toThrow('B3:B4 are merged');
  expect(await read(await merged('A1:B1'))).toHaveLength(2);
});

test('a workbook that is damaged, or no workbook, is refused', async () => {
  const whole = await workbookOf({ S: [['id'], [1]] });
  await expect(read(whole.subarray(0, -30))).rejects.toThrow('damaged');
  await expect(read(await workbookOf({ S: [['id'], [['', '<v>&bomb;</v>']]] }))).rejects.toThrow('not valid XML');
  await expect(read(await workbookOf({ S: [['id']] }, { after: '<a>'.repeat(40) }))).rejects.toThrow('workbookDepth');
  await expect(read(await zipOf({ 'a.txt': 'a' }))).rejects.toThrow('not an xlsx workbook');
});

test('a zip bomb is refused by the size that it declares, or cut off at it', async () => {
  const bomb = await workbookOf({ S: [['id'], [1]] }, { after: ' '.repeat(33 * 2 ** 20) });
  await expect(read(bomb)).rejects.toThrow('The limit expansion');
  // The directory's first entry is the sheet.
  bomb.writeUInt32LE(1000, bomb.indexOf('PK\x01\x02', 0, 'latin1') + 24);
  await expect(read(bomb)).rejects.toThrow('damaged');
});
