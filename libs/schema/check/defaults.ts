import type { Span } from '../expression.ts';
import { nativeOf, scalarOf, typeName } from '../field-types.ts';
import { NUMBER_DIGITS } from '../limits.ts';
import { decimalText } from '../literals.ts';
import { storedNames } from '../lookup.ts';
import type { Default, Enum, IdFormat, Literal, Member } from '../schema.ts';
import type { Term, TermOf } from '../syntax/tree.ts';
import { readInteger, readText } from './arguments.ts';
import { recognizeGenerated } from './db-generated.ts';
import type { Source } from './declarations.ts';
import { readDefaultValue } from './default-values.ts';

export interface ValueScope extends Source {
  readonly enums: ReadonlyMap<string, Enum>;
}

export interface DefaultScope extends ValueScope {
  readonly claims: ReadonlyMap<string, Member>;
}

type Target = Pick<Member, 'name' | 'type' | 'list' | 'optional'>;

const FUNCTIONS = ['now', 'autoincrement', 'uuid', 'cuid', 'ulid', 'nanoid', 'dbgenerated'];
const ID_FORMATS = new Map<string, IdFormat>([
  ['uuid()', 'uuid4'],
  ['uuid(4)', 'uuid4'],
  ['uuid(7)', 'uuid7'],
  ['cuid()', 'cuid1'],
  ['cuid(1)', 'cuid1'],
  ['cuid(2)', 'cuid2'],
  ['ulid()', 'ulid'],
]);
const ID_LENGTHS: Readonly<Record<IdFormat, number>> = {
  uuid4: 36,
  uuid7: 36,
  cuid1: 25,
  cuid2: 24,
  ulid: 26,
  nanoid: 21,
};

export function readLiteralDefault(term: Term, target: Target, { report, enums }: ValueScope): Default | undefined {
  if (target.list && term.kind !== 'list') {
    return report.error(term.span, 'invalid_value', 'The default of a list is a list, such as [].');
  }
  const values: Literal[] = [];
  for (const item of target.list && term.kind === 'list' ? term.items : [term]) {
    const reading = readDefaultValue(item, target.type, enums);
    if ('value' in reading) {
      values.push(reading.value);
      continue;
    }
    if (item.kind === 'number' && decimalText(item.text) === undefined) {
      report.exceeded(item.span, NUMBER_DIGITS);
      continue;
    }
    const names =
      target.type.kind === 'enum'
        ? storedNames(enums.get(target.type.name)).keys()
        : FUNCTIONS.map((name) => `${name}()`);
    const advice = item.kind === 'name' ? report.suggest(item.text, names) : '';
    report.error(
      item.span,
      'invalid_value',
      `Expected ${reading.expected} as the default of "${target.name}".${advice}`,
    );
  }
  const value = target.list ? values : values[0];
  return value === undefined ? undefined : { kind: 'literal', value };
}

/** `sequence` names the field's sequence, should it need one. */
export function readDefault(
  term: Term,
  target: Target,
  scope: DefaultScope,
  sequence: () => string,
): Default | undefined {
  if (term.kind === 'member' && term.owner.kind === 'call' && term.owner.callee.text === 'auth') {
    return claimDefault(term, target, scope);
  }
  if (term.kind !== 'call') return readLiteralDefault(term, target, scope);
  const { report } = scope;
  const name = term.callee.text;
  if (!FUNCTIONS.includes(name)) {
    const advice =
      report.suggest(name, FUNCTIONS) || ` Use one of ${FUNCTIONS.join(', ')}, or a claim such as auth().id.`;
    return report.error(term.callee.span, 'unknown_name', `${name}() cannot be a default.${advice}`);
  }
  if (name === 'dbgenerated') return generatedDefault(term, target, scope);
  const suited = name === 'now' ? ['DateTime'] : name === 'autoincrement' ? ['Int', 'BigInt'] : ['String'];
  if (target.list || !suited.includes(scalarOf(target.type) ?? '')) {
    return report.error(term.span, 'type_mismatch', `${name}() is a default for one ${suited.join(' or ')}.`);
  }
  if (suited[0] === 'String') return idDefault(term, target, scope);
  if (term.args.length > 0) return report.error(term.span, 'invalid_argument', `${name}() takes no arguments.`);
  if (name === 'now') return { kind: 'now' };
  if (nativeOf(target.type)?.name === 'Oid') {
    return report.error(term.span, 'type_mismatch', 'autoincrement() cannot fill an Oid column.');
  }
  return { kind: 'autoincrement', sequence: sequence() };
}

function idDefault(term: TermOf<'call'>, target: Target, scope: DefaultScope): Default | undefined {
  const { report } = scope;
  if (term.callee.text === 'nanoid' && term.args.length <= 1) {
    const length = readInteger(term.args[0]?.value, 2, 255, report);
    return fitted({ kind: 'id', format: 'nanoid', length }, term.span, target, scope);
  }
  const args = term.args.map(({ value }) => (value.kind === 'number' ? value.text : '?'));
  const format = ID_FORMATS.get(`${term.callee.text}(${args.join()})`);
  if (format) return fitted({ kind: 'id', format }, term.span, target, scope);
  return report.error(
    term.span,
    'invalid_argument',
    `Expected one of ${[...ID_FORMATS.keys()].join(', ')}, nanoid(n).`,
  );
}

function fitted(id: Default & { kind: 'id' }, span: Span, target: Target, { report }: Source): Default | undefined {
  const native = nativeOf(target.type);
  if (!native) return id;
  if (native.name === 'Uuid') {
    if (id.format.startsWith('uuid')) return id;
    report.warn(span, 'substituted', `A Uuid column cannot hold such an id, so "${target.name}" gets a random UUID.`);
    return { kind: 'id', format: 'uuid4' };
  }
  const length = id.length ?? ID_LENGTHS[id.format];
  if (['Text', 'VarChar', 'Char'].includes(native.name) && length <= (native.args[0] ?? length)) return id;
  const message = `The column cannot hold an id of ${length} characters, so "${target.name}" has no default.`;
  return report.warn(span, 'left_out', message);
}

function claimDefault(term: TermOf<'member'>, target: Target, scope: DefaultScope): Default | undefined {
  const { report, claims } = scope;
  const { text: claim, span } = term.name;
  const declared = claims.get(claim);
  if (!declared && claim !== 'id' && claim !== 'email') {
    if (scope.auth?.fields.has(claim)) return undefined;
    const advice = report.suggest(claim, ['id', 'email', ...claims.keys()]) || ' Declare it in the auth block.';
    return report.error(span, 'unknown_name', `There is no claim "${claim}".${advice}`);
  }
  const given = declared ? typeName(declared.type, declared.list) : 'String';
  const wanted = typeName(target.type, target.list);
  if (given === wanted || (given === 'Int' && wanted === 'BigInt')) return { kind: 'auth', claim };
  return report.error(term.span, 'type_mismatch', `auth().${claim} is ${given}, but "${target.name}" is ${wanted}.`);
}

function generatedDefault(term: TermOf<'call'>, target: Target, { report, enums }: DefaultScope): Default | undefined {
  const sql = readText(term.args[0]?.value, report) ?? '';
  const recognized = recognizeGenerated(sql, term.span, target, enums);
  if (recognized) return recognized;
  const instead = target.list ? 'starts empty' : target.optional ? 'starts as null' : 'must be given on create';
  return report.warn(term.span, 'left_out', `Terrace does not run a schema's SQL, so "${target.name}" ${instead}.`);
}
