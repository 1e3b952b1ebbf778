import { expressionLanguage, schemaLanguage } from './highlight.ts';

function styled(text: string, language = schemaLanguage) {
  const tokens: string[] = [];
  language.parser.parse(text).iterate({
    enter: ({ name, from, to }) => {
      if (!['Document', 'punctuation', 'operator'].includes(name)) tokens.push(`${name} ${text.slice(from, to)}`);
    },
  });
  return tokens;
}

test('a word is coloured by its place, so that a field may be named like a keyword', () => {
  expect(styled('model Post {\n  model Kind? @default(DRAFT) // why\n}\nenum Kind { model }')).toEqual([
    'keyword model',
    'declaration Post',
    'variableName model',
    'typeName Kind',
    'attributeName @default',
    'atom DRAFT',
    'comment // why',
    'keyword enum',
    'declaration Kind',
    'atom model',
  ]);
});

test('a signature has types, and a rule has an expression', () => {
  expect(styled('mutation procedure pay(sum: Int): Order {\n  @@allow(hasRole("a") && sum > 1)\n}')).toEqual([
    'keyword mutation',
    'keyword procedure',
    'declaration pay',
    'labelName sum',
    'typeName Int',
    'typeName Order',
    'attributeName @@allow',
    'call hasRole',
    'string "a"',
    'variableName sum',
    'number 1',
  ]);
});

test('a bracket that is left open does not reach the next block', () => {
  expect(styled('model A {\n  id Int @default(\n}\n/* a\nb */ model B {}').slice(-4)).toEqual([
    'comment /* a',
    'comment b */',
    'keyword model',
    'declaration B',
  ]);
});

test('an expression by itself has no blocks', () => {
  expect(styled('role in [null]', expressionLanguage)).toEqual(['variableName role', 'keyword in', 'atom null']);
});
