import { z } from 'zod';
import { parseFields } from './parse-fields.ts';

test.each([
  [z.int().max(1000), 5000, 'must be at most 1000'],
  [z.number().positive(), 0, 'must be more than 0'],
  [z.string().min(1), '', 'must have at least 1 character'],
  [z.string().length(6), 'abc', 'must have exactly 6 characters'],
  [z.array(z.int()).max(2), [1, 2, 3], 'must have at most 2 items'],
  [z.int().max(1, 'is too many'), 2, 'is too many'],
])('a bound is worded to follow the name of its field: %#', (shape, size, message) => {
  expect(() => parseFields(z.object({ size: shape }), { size })).toThrow(`size: ${message}`);
});
