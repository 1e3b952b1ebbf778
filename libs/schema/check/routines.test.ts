import fc from 'fast-check';
import { checkSchema, compileSchema, formatSchema } from '../index.ts';

const PRELUDE = `
enum Size { S M }
type Item { quantity Int }
model Post {
  id       Int     @id
  draft    Boolean
  parentId Int?
  parent   Post?   @relation("tree", fields: [parentId], references: [id])
  children Post[]  @relation("tree")
  @@emit(created, updated)
}
`;
const settings = { seed: 7, numRuns: 60 };

test('a procedure has typed arguments, a result and rules', () => {
  const { procedures } = compileSchema(`${PRELUDE}
    /// Orders it.
    mutation procedure order(
      /// What to order.
      items: Item[] @length(min: 1),
      size: Size @default(M),
      note: String?,
    ): Post? {
      @@allow(auth() != null && exists(Post, id > 0 && this.size == S))
      @@deny(note == "no")
      @@timeout("2s")
    }
    procedure ping
    procedure forget(): Void`);
  const order = procedures.get('order')!;
  expect(order).toMatchObject({
    doc: 'Orders it.',
    mutation: true,
    timeoutMs: 2000,
    result: { type: { kind: 'model', name: 'Post' }, list: false, optional: true },
    rules: [{ effect: 'allow' }, { effect: 'deny', text: 'note == "no"' }],
  });
  expect([...order.parameters.values()]).toMatchObject([
    { name: 'items', doc: 'What to order.', list: true, validators: [{ kind: 'length', min: 1 }] },
    { name: 'size', default: { value: 'M' } },
    { name: 'note', optional: true },
  ]);
  expect(procedures.get('ping')).toMatchObject({ mutation: false, result: undefined, rules: [], timeoutMs: 10_000 });
  expect(procedures.get('forget')!.result).toBeUndefined();
});

test('a job has a schedule, triggers or arguments', () => {
  const { jobs } = compileSchema(`${PRELUDE}
    job send(id: Int)
    job nightly { @@cron("0 3 * * THU", timeZone: "Europe/Berlin") @@attempts(1) @@timeout("2m") }
    job index { @@on(Post.created, where: !draft) @@on("Post.updated") }`);
  expect(jobs.get('send')).toMatchObject({ schedule: undefined, triggers: [], attempts: 3, timeoutMs: 30_000 });
  expect(jobs.get('nightly')).toMatchObject({
    schedule: { cron: '0 3 * * THU', timeZone: 'Europe/Berlin' },
    attempts: 1,
    timeoutMs: 120_000,
  });
  expect(jobs.get('index')!.triggers).toMatchObject([
    { model: 'Post', kind: 'created', where: { text: '!draft' } },
    { model: 'Post', kind: 'updated', where: undefined },
  ]);
});

test('the keywords remain good names for fields, values and types', () => {
  const schema = compileSchema(`
    enum Kind { mutation procedure job other }
    model job {
      id        Int @id
      procedure String
      mutation  Kind
      job       Unsupported("x")?
    }
    procedure procedure(job: Kind): job
    job job`);
  expect(schema.enums.get('Kind')!.values).toHaveLength(4);
  expect([...schema.procedures.keys(), ...schema.jobs.keys()]).toEqual(['procedure', 'job']);
});

test('the code is part of the hash', () => {
  const hashes = [undefined, 'export {}', 'export {} '].map((functions) => compileSchema('', functions).hash);
  expect(new Set(hashes).size).toBe(3);
});

test.each([
  ['mutation pay(id: Int) {}', 'Expected "mutation procedure"'],
  ['function pay(id: Int) {}', 'Declare a "procedure"'],
  ['procedur pay() {}', 'Did you mean "procedure"?'],
  ['procedure (id: Int)', 'a name for the procedure'],
  ['procedure pay(id Int)', 'Expected ":"'],
  ['procedure pay(id: Int note: String)', 'Expected ")"'],
  ['procedure pay(note?: String)', 'as in "note: String?"'],
  ['procedure pay() -> Int', 'A result follows a colon'],
  ['procedure pay(): Promise<Int>', 'Write the bare type'],
  ['procedure pay(n: Int = 1)', '@default(10)'],
  ['procedure pay(n: Int);', 'No semicolon'],
  ['procedure pay(n: string)', 'Did you mean "String"?'],
  ['procedure pay(): Pots', 'Did you mean "Post"?'],
  ['procedure pay(post: Post)', 'cannot be a whole Post'],
  ['procedure pay(n: Int, n: Int)', 'already has "n"'],
  ['procedure pay(n: Int @unique)', 'not an attribute of an argument'],
  ['procedure pay(n: Int @range(min: 1) @default(0))', 'does not pass'],
  ['procedure pay { return total }', 'its code in the functions file'],
  ['procedure pay { @@allow("all", true) }', 'A procedure has no actions'],
  ['procedure pay(total: Int) { @@allow(totl > 1) }', 'pay has no argument "totl". Did you mean "total"?'],
  ['procedure pay { @@deny(hasGrant("x", this)) }', 'Name one of them'],
  ['procedure pay { @@cron("* * * * *") }', 'belongs in a job'],
  ['procedure pay { @@timeout(5) }', 'such as "500ms"'],
  ['procedure pay { @@timeout("1m") }', 'procedureTimeout'],
  ['procedure pay {\nprocedure next()', 'never closed'],
  ['procedure pay job pay', 'taken by an earlier procedure'],
  ['job send-mail {}', 'A name starts with a letter'],
  ['job send(): Int', 'has no result'],
  ['job send { @@allow(true) }', 'runs as the service'],
  ['job send { @@schedule("0 * * * *") }', 'is written @@cron'],
  ['job send { cron = "0 * * * *" }', 'such as @@cron'],
  ['job send(id: Int) { @@cron("0 * * * *") }', 'passes no arguments'],
  ['job send { @@cron("daily") }', 'five fields'],
  ['job send { @@cron("61 * * * *") }', 'not valid'],
  ['job send { @@cron("0 0 30 2 *") }', 'not valid'],
  ['job send { @@cron("H * * * *") }', 'cannot use "H"'],
  ['job send { @@cron("0 * * * *", timezone: "UTC") }', 'Did you mean "timeZone"?'],
  ['job send { @@cron("0 * * * *", timeZone: "Europe/Berlim") }', 'Did you mean "Europe/Berlin"?'],
  ['job send { @@on(Post) }', 'such as Post.created'],
  ['job send { @@on(Post.create) }', 'Did you mean "created"?'],
  ['job send { @@on(Post.deleted) }', 'Give it @@emit(deleted)'],
  ['job send { @@on(Post.created) @@on(Post.created) }', 'given twice'],
  ['job send { @@on(Post.created, where: parent.draft) }', 'only the fields of its own row'],
  ['job send { @@on(Post.created, where: auth() != null) }', 'cannot use auth()'],
  ['job send { @@attempts(0) }', 'from 1 to 25'],
])('%s', (source, advice) => {
  const errors = checkSchema(PRELUDE + source).diagnostics.filter(({ severity }) => severity === 'error');
  expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining(advice)]);
});

test('a signature keeps its line breaks and comments', () => {
  const source =
    'mutation  procedure a (\nx : Int [ ] , // one\ny:String?@trim\n) : Int ?{@@allow( true )}job b // two\njob c{}';
  expect(formatSchema(source)).toBe(`mutation procedure a(
  x: Int[], // one
  y: String? @trim
): Int? {
  @@allow(true)
}

job b // two

job c {
}
`);
});

const words = (text: string) => text.split(' ').filter(Boolean);
const name = fc.constantFrom('a', 'job', 'procedure', 'mutation', 'model', 'in', 'é');
const type = fc
  .tuple(fc.constantFrom('Int', 'Decimal', 'Size', 'Item', 'Json'), fc.constantFrom('', '?', '[ ]'))
  .map((parts) => parts.join(' '));
const parameters = fc
  .uniqueArray(fc.tuple(name, type), { selector: ([first]) => first, maxLength: 3 })
  .map((list) => list.map((pair) => pair.join(' : ')));
const routine = fc.record({
  keyword: fc.constantFrom('procedure', 'mutation procedure', 'job'),
  parameters,
  result: fc.option(type),
  hasBody: fc.boolean(),
});
const routines = fc.array(routine, { minLength: 1, maxLength: 4 });

function tokensOf(list: typeof routines extends fc.Arbitrary<infer Value> ? Value : never) {
  return list.flatMap(({ keyword, parameters, result, hasBody }, index) => [
    ...words(`${keyword} r${index} ${parameters.length > 0 ? `( ${parameters.join(' , ')} )` : ''}`),
    ...words(result && keyword !== 'job' ? `: ${result}` : ''),
    ...words(hasBody ? '{ @@timeout ( "1s" ) }' : ''),
  ]);
}

function meaning(source: string) {
  const { procedures, jobs } = compileSchema(source);
  return JSON.stringify([procedures, jobs], (key, value) => {
    if (key === 'line' || key === 'column') return undefined;
    return value instanceof Map ? [...value] : value;
  });
}

test('any routines in any layout parse, and format to the same meaning with every comment', () => {
  const gaps = fc.infiniteStream(fc.constantFrom(' ', ' ', '\n', '\n\n', ' /*§*/ ', ' //§\n'));
  fc.assert(
    fc.property(routines, gaps, (list, gap) => {
      const source = PRELUDE + tokensOf(list).reduce((text, token) => text + token + gap.next().value, '');
      const { procedures, jobs } = compileSchema(source);
      for (const [index, { keyword, parameters }] of list.entries()) {
        expect((keyword === 'job' ? jobs : procedures).get(`r${index}`)!.parameters.size).toBe(parameters.length);
      }
      const formatted = formatSchema(source);
      expect(formatSchema(formatted)).toBe(formatted);
      expect(formatted.split('§')).toHaveLength(source.split('§').length);
      expect(meaning(formatted)).toBe(meaning(source));
    }),
    settings,
  );
});

test('mutated routines give a schema or an error, and what checks also formats', () => {
  const replacement = fc.constantFrom('', ...words('( ) { } : , ? [ ] job mutation procedure model @@on @default "'));
  fc.assert(
    fc.property(routines, fc.array(fc.tuple(fc.nat(), replacement), { minLength: 1, maxLength: 3 }), (list, edits) => {
      const tokens = tokensOf(list);
      for (const [at, text] of edits) tokens[at % tokens.length] = text;
      const source = PRELUDE + tokens.join(' ');
      const { schema, diagnostics } = checkSchema(source);
      expect(schema === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
      if (schema) expect(meaning(formatSchema(source))).toBe(meaning(source));
    }),
    { ...settings, numRuns: 200 },
  );
});
