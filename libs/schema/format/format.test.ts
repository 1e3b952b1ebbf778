import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { checkSchema, compileSchema, formatSchema } from '../index.ts';

const starter = readFileSync(new URL('../../../examples/starter.terrace', import.meta.url), 'utf8');
const words = starter.match(/\/\/.*\n|"[^"]*"|@*\w+|[=!<>]=|&&|\|\||\s+|./g)!;
const settings = { seed: 1, numRuns: 150 };

/** The schema without what depends on layout. */
function meaning(source: string) {
  return JSON.stringify(compileSchema(source), (key, value) => {
    if (['hash', 'span', 'line', 'text'].includes(key)) return undefined;
    return value instanceof Map ? [...value] : value;
  });
}

test('columns line up, and comments and line breaks stay', () => {
  const source =
    'model A{ // a\n\n\nid Int @id // b\n/* c */ names String [ ]\n@@allow( "read" ,\nid>-1&&!( id in[1,2] ) // d\n)}enum E{X Y}';
  expect(formatSchema(source)).toBe(`model A { // a
  id    Int      @id // b
  /* c */
  names String[]
  @@allow("read",
    id > -1 && !(id in [1, 2]) // d
  )
}

enum E {
  X
  Y
}
`);
});

test('what does not parse is refused', () => {
  expect(() => formatSchema('model A { id Int @id( }')).toThrow(expect.objectContaining({ code: 'invalid_schema' }));
});

test('any layout formats to the same schema, with every comment, and formats no further', () => {
  const expected = meaning(starter);
  const noise = fc.array(
    fc.tuple(fc.nat(words.length - 1), fc.constantFrom(' ', '\t', '/*§*/', '\n', '\n\n', '//§\n')),
  );
  fc.assert(
    fc.property(noise, (insertions) => {
      const noisy = [...words];
      for (const [at, text] of insertions) {
        // A type must stay on the line of its field's name.
        if (!text.includes('\n') || /^[(),{}]$|^&&$|\n/.test(words[at]!)) noisy[at] += text;
      }
      const source = noisy.join('');
      const formatted = formatSchema(source);
      expect(formatSchema(formatted)).toBe(formatted);
      expect(formatted.split('§')).toHaveLength(source.split('§').length);
      expect(meaning(formatted)).toBe(expected);
    }),
    settings,
  );
});

test('a mutated schema gives a schema or an error, and never a crash', () => {
  const replacement = fc.oneof(fc.constantFrom('', ...words), fc.string({ unit: 'binary', maxLength: 3 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(words.length - 1), replacement), { minLength: 1 }), (edits) => {
      const mutated = [...words];
      for (const [at, text] of edits) mutated[at] = text;
      const { schema, diagnostics } = checkSchema(mutated.join(''));
      expect(schema === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
    }),
    { ...settings, numRuns: 500 },
  );
});

test('one long name does not widen every line', () => {
  const source = `model A {\n  ${'a'.repeat(200_000)} Int\n${'  b Int\n'.repeat(5000)}}\n`;
  expect(formatSchema(source) === source).toBe(true);
});
