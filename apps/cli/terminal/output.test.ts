import { columns, printable } from './output.ts';

test("a stranger's text cannot move the cursor or reorder the line", () => {
  expect(printable('a\u001B[2J\r\u009B\u202Eb\n\tc')).toBe('a\uFFFD[2J\uFFFD\uFFFD\uFFFDb\n\tc');
});

test('a cell stays on its row', () => {
  const rows = [
    ['ID', 'NAME'],
    [100, 'two\nlines'],
    [2, null],
  ];
  expect(columns(rows)).toBe('ID   NAME\n100  two lines\n2    -');
});
