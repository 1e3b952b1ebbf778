import { moved } from './grid-keys.ts';

const EXTENT = { rows: 100, columns: 5, page: 20 };

test.each([
  ['ArrowDown', false, 11, 2],
  ['ArrowLeft', false, 10, 1],
  ['ArrowDown', true, 99, 2],
  ['PageUp', false, 0, 2],
  ['PageDown', false, 30, 2],
  ['Home', false, 10, 0],
  ['End', false, 10, 4],
  ['Home', true, 0, 0],
  ['End', true, 99, 4],
])('%s, with Ctrl %s, leads to row %i and column %i', (key, toEdge, row, column) => {
  expect(moved({ row: 10, column: 2 }, key, toEdge, EXTENT)).toEqual({ row, column });
});

test('other keys do not move', () => {
  expect(moved({ row: 0, column: 0 }, 'Enter', false, EXTENT)).toBeUndefined();
});
