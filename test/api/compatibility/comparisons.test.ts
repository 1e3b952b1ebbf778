import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, Command, Option } from 'commander';
import { z } from 'zod';
import { openApiDocument } from '../../../apps/control-plane/api/openapi.ts';
import { temporaryFolder } from '../../support/index.ts';
import { apiBreaks, operationsOf } from './admin-api.fixture.ts';
import { cliBreaks, commandsOf } from './cli.fixture.ts';
import { breaksOf } from './snapshot.fixture.ts';
import { meaningBreaks, meaningOf } from './tables.fixture.ts';

describe('the admin API', () => {
  const target = (...more: z.ZodObject[]) =>
    z.discriminatedUnion('kind', [z.object({ kind: z.literal('all') }), ...more]);
  const one = z.object({ kind: z.literal('one'), id: z.string() });
  const body = z.object({
    name: z.string().max(50),
    size: z.number().min(0).default(1),
    mode: z.enum(['a', 'b']).optional(),
    note: z.string().nullish(),
    tags: z.array(z.string()).optional(),
    limits: z.record(z.string(), z.number()).optional(),
    target: target(one).optional(),
  });
  const item = z.object({
    id: z.string(),
    at: z.iso.datetime(),
    status: z.enum(['on', 'off']),
    description: z.string().nullable(),
  });
  const answering = (changed: z.ZodObject) => ({ output: z.object({ items: z.array(changed) }) });
  const taking = (members: object) => ({ body: body.extend(members) });
  const query = z.object({ search: z.string().optional() });
  const BASE = {
    method: 'POST',
    path: '/things',
    summary: 'Make one',
    access: 'caller',
    query,
    body,
    ...answering(item),
  };

  const documentOf = (...specs) => operationsOf(JSON.parse(JSON.stringify(openApiDocument(specs, ''))));
  const breaks = (change: object) => apiBreaks(documentOf(BASE), documentOf({ ...BASE, ...change }));

  test.each(
    [
      [{ path: '/items' }, ' is removed'],
      [{ method: 'PUT' }, ' is removed'],
      [{ access: 'operator' }, ': who may call it has changed'],
      [{ status: 201 }, ': it no longer answers 200'],
      [{ long: true }, ': it may now answer before it is done'],
      [{ query: undefined }, ': query.search is removed'],
      [{ query: query.required() }, ': query.search is now required'],
      [{ setsCookie: true }, ': header.x-terrace-csrf is now required'],
      [{ body: undefined }, ': body is no longer application/json'],
      [{ body: body.omit({ note: true }) }, ': body.note is removed'],
      [taking({ owner: z.string() }), ': body.owner is now required'],
      [taking({ mode: z.enum(['a', 'b']) }), ': body.mode is now required'],
      [taking({ mode: z.enum(['a']).optional() }), ': body.mode no longer takes "b"'],
      [taking({ note: z.string().optional() }), ': body.note no longer takes null'],
      [taking({ name: z.enum(['x']) }), ': body.name has a stricter enum'],
      [taking({ name: z.string().max(49) }), ': body.name has a stricter maxLength'],
      [taking({ name: z.string().max(50).regex(/^a/) }), ': body.name has a stricter pattern'],
      [taking({ size: z.number().min(1).default(1) }), ': body.size has a stricter minimum'],
      [taking({ size: z.int().min(0).default(1) }), ': body.size no longer takes number'],
      [taking({ size: z.number().min(0).default(2) }), ': body.size has another default'],
      [taking({ tags: z.array(z.number()).optional() }), ': body.tags[] no longer takes string'],
      [taking({ limits: z.record(z.string(), z.string()).optional() }), ': body.limits.* no longer takes number'],
      [taking({ target: target().optional() }), ': body.target no longer takes one of its forms'],
      [
        taking({ target: target(one.extend({ id: z.number() })).optional() }),
        ': body.target.id no longer takes string',
      ],
      [{ output: undefined, status: 200 }, ': 200 is no longer application/json'],
      [answering(item.omit({ description: true })), ': 200.items[].description is removed'],
      [answering(item.partial({ id: true })), ': 200.items[].id can now be missing'],
      [answering(item.extend({ id: z.string().nullable() })), ': 200.items[].id can now be null'],
      [answering(item.extend({ id: z.number() })), ': 200.items[].id can now be number'],
      [answering(item.extend({ at: z.string() })), ': 200.items[].at is no longer a date-time'],
      [answering(item.extend({ status: z.enum(['on', 'stopped']) })), ': 200.items[].status is never "off" any more'],
    ].map(([change, fault]) => [fault, change]),
  )('POST /v1/things%s', (fault, change) => {
    expect(breaks(change as object)).toEqual([`POST /v1/things${fault}`]);
  });

  test('a body that was optional and is not', () => {
    const optional = documentOf({ ...BASE, body: body.partial() });
    expect(apiBreaks(optional, documentOf(BASE))).toContain('POST /v1/things: a body is now required');
  });

  test('additions and widenings pass', () => {
    const wider = {
      ...BASE,
      summary: 'Create one',
      access: 'public',
      query: query.extend({ sort: z.string().optional() }),
      ...taking({
        name: z.string().max(100).optional(),
        mode: z.enum(['a', 'b', 'c']).nullish(),
        owner: z.string().optional(),
        target: target(one, z.object({ kind: z.literal('some'), ids: z.array(z.string()) })).optional(),
      }),
      ...answering(item.extend({ status: z.enum(['on', 'off', 'paused']), description: z.string(), role: z.string() })),
    };
    expect(apiBreaks(documentOf(BASE), documentOf(wider, { ...BASE, path: '/others' }))).toEqual([]);
  });
});

describe('the CLI', () => {
  const BASE = {
    name: 'list',
    alias: 'ls',
    inputs: () => ({
      paths: new Argument('[paths...]'),
      tenant: new Option('-t, --tenant <slug>'),
      format: new Option('--format <name>').choices(['csv', 'json']).default('csv'),
      all: new Option('--all'),
    }),
  };
  function programOf({ name = BASE.name, alias = BASE.alias, ...changed } = {}) {
    const program = new Command('terrace');
    const command = program.command(name).alias(alias);
    for (const input of Object.values({ ...BASE.inputs(), ...changed })) {
      if (input instanceof Argument) command.addArgument(input);
      else if (input instanceof Option) command.addOption(input);
    }
    return commandsOf(program);
  }
  const format = () => new Option('--format <name>');

  test.each([
    ['list is removed', { name: 'show' }],
    ['ls is removed', { alias: 'l' }],
    ['list: --all is removed', { all: undefined }],
    ['list: -t is removed', { tenant: new Option('--tenant <slug>') }],
    ['list: --tenant is now required', { tenant: new Option('-t, --tenant <slug>').makeOptionMandatory() }],
    ['list: --fleet is now required', { fleet: new Option('--fleet <name>').makeOptionMandatory() }],
    ['list: --all takes its value differently', { all: new Option('--all [kind]') }],
    ['list: --tenant no longer takes any value', { tenant: new Option('-t, --tenant <slug>').choices(['a']) }],
    ['list: --format no longer takes json', { format: format().choices(['csv']).default('csv') }],
    ['list: --format has another default', { format: format().choices(['csv', 'json']).default('json') }],
    ['list: argument 1 is removed', { paths: undefined }],
    ['list: argument 1 is now required', { paths: new Argument('<paths...>') }],
    ['list: argument 1 no longer takes several values', { paths: new Argument('[path]') }],
  ])('terrace %s', (fault, change) => {
    expect(cliBreaks(programOf(), programOf(change))).toContain(`terrace ${fault}`);
  });

  test('additions and widenings pass', () => {
    const wider = programOf({
      fleet: new Option('--fleet <name>'),
      format: format().default('csv'),
      all: new Option('-a, --all'),
    });
    expect(cliBreaks(programOf(), { ...wider, 'terrace new': wider['terrace list']! })).toEqual([]);
  });
});

test("any change to what a stored source means is caught, an index's name included", () => {
  const source = 'model Note {\n  id Int @id\n  text String @unique\n}';
  const breaks = (changed: string) => meaningBreaks(meaningOf(source), meaningOf(changed)).join('\n');
  expect(breaks(source)).toBe('');
  expect(breaks(source.replace('@unique', '@unique(map: "texts")'))).toMatch(
    /index Note_text_key_\w+ was .*, and is absent/,
  );
  expect(breaks(source.replace('@unique', '@unique @db.VarChar(9)'))).toMatch(
    /column text was .*"text".*character varying/,
  );
  expect(breaks(source.replace('String', 'Strng'))).toMatch(/^errors was \[\], and is \[".*Strng/);
});

test('a snapshot takes in additions only when asked to, and a break only when that is asked for by name', () => {
  const file = join(temporaryFolder(), 'snapshot.json');
  const removed = (before, after) => Object.keys(before).filter((name) => !(name in after));
  const attempt = (current, mode: string) => [
    breaksOf(file, current, removed, mode),
    JSON.parse(readFileSync(file, 'utf8')),
  ];
  expect(attempt({ a: 1 }, 'refresh')).toEqual([[], { a: 1 }]);
  expect(attempt({ a: 1, b: 2 }, '')).toEqual([[], { a: 1 }]);
  expect(attempt({ b: 2 }, 'refresh')).toEqual([['a'], { a: 1 }]);
  expect(attempt({ b: 2 }, 'break')).toEqual([[], { b: 2 }]);
});
