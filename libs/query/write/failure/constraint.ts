import { Problem } from '#problem';
import { scalarNamed, scalarsOf, type Index, type Model, type Schema } from '#schema';
import { isAutoincrement } from '../input/members.ts';
import { referencesFrom } from '../references.ts';
import { LostRace } from '../unit.ts';
import { isDatabaseError, isFromTrigger, type DatabaseError } from './database-error.ts';
import {
  failedCheck,
  issueAt,
  missingReference,
  refusal,
  REQUIRED,
  WHOLE_BODY,
  type Issue,
  type Place,
  type Sent,
} from './issues.ts';

const NOT_NULL = '23502';
const FOREIGN_KEY = '23503';
const RESTRICT = '23001';
const UNIQUE = '23505';
const CHECK = '23514';
const CARDINALITY = '21000';
const TOO_LARGE = '54000';
const SEQUENCE_EXHAUSTED = '2200H';

/** What a statement was writing, as far as explaining its failure goes. */
export interface Attempt {
  readonly action: 'create' | 'update' | 'delete' | 'restore';
  readonly sent: readonly Sent[];
}

/** A failed constraint, in the schema's own names. Any other error comes back as it is. */
export function explainFailure(schema: Schema, error: unknown, attempt: Attempt): unknown {
  if (!isDatabaseError(error)) return error;
  const model = [...schema.models.values()].find(({ table }) => table === error.table);
  const known = model && explainIn(model, error, attempt);
  if (known) return known;

  if (error.code === TOO_LARGE) return longestIndexed(attempt.sent, undefined) ?? error;
  if (error.code === SEQUENCE_EXHAUSTED) return exhausted(attempt.sent, error) ?? error;
  // These are constraints that the schema does not have yet: a deployment builds them before it switches.
  const upcoming = 'The schema that is being deployed does not allow this write.';
  if (error.code === CHECK || error.code === CARDINALITY || isFromTrigger(error))
    return new Problem('validation_failed', upcoming);
  return error.code.startsWith('23') ? new Problem('conflict', upcoming) : error;
}

function explainIn(model: Model, error: DatabaseError, { action, sent: all }: Attempt): Error | undefined {
  const sent = all.filter((record) => record.model === model);
  const index = model.indexes.find(({ name }) => name === error.constraint);
  switch (error.code) {
    case UNIQUE: {
      const problem =
        index && refusal('unique_violation', duplicateOf(model, index, placeOf(sent, fieldsOf(index), error)));
      return problem && action === 'create' && wasDrawn(index, sent) ? new LostRace(problem) : problem;
    }
    case TOO_LARGE:
      return longestIndexed(sent, index);
    case CHECK: {
      const check = model.checks.find(({ constraint }) => constraint === error.constraint);
      return check && refusal('validation_failed', failedCheck(WHOLE_BODY, check));
    }
    case NOT_NULL: {
      const field = scalarsOf(model).find(({ column }) => column === error.column);
      if (!field) return undefined;
      if (action === 'delete' || sent.length === 0) return stillReferenced(model, [field.name]);
      return refusal('validation_failed', [issueAt(WHOLE_BODY, field.name, 'required', REQUIRED)]);
    }
    case FOREIGN_KEY:
    case RESTRICT: {
      const reference = referencesFrom(model).find(({ link }) => link.constraint === error.constraint);
      if (!reference) return undefined;
      const { fields } = reference.link;
      const refers = action === 'create' || sent.some(({ values }) => fields.some((name) => values.has(name)));
      if (!refers || error.code === RESTRICT) return stillReferenced(model, fields);
      return refusal(
        'validation_failed',
        missingReference(placeOf(sent, fields, error), fields, reference.relation.target),
      );
    }
    default:
      return undefined;
  }
}

/** A sequence can hand out a value that another write has just given explicitly. The next draw is past it. */
function wasDrawn({ parts }: Index, sent: readonly Sent[]): boolean {
  const isDrawn = ({ model, values }: Sent, name: string): boolean =>
    isAutoincrement(scalarNamed(model, name)) && !values.has(name);
  return parts.some(({ field }) => sent.every((record) => isDrawn(record, field)));
}

export function duplicateOf(model: Model, index: Index, place: Place): Issue[] {
  const fields = fieldsOf(index);
  const other = model.softDelete === undefined || index.liveOnly ? model.name : `${model.name}, perhaps a deleted one,`;
  const message = `Another ${other} has the same ${fields.join(' and ')}.`;
  return fields.map((field) => issueAt(place, field, 'unique', message));
}

function stillReferenced(model: Model, fields: readonly string[]): Problem {
  const records = model.softDelete === undefined ? 'Records' : 'Records, perhaps deleted ones,';
  const message = `${records} of ${model.name} refer to it by ${fields.join(' and ')}. Delete or change them first.`;
  return new Problem('still_referenced', message, {
    errors: fields.map((field) => ({ field, code: 'still_referenced', message })),
  });
}

/**
 * PostgreSQL names no row, but its detail quotes the values. Of two rows that share them, the later is the duplicate.
 */
function placeOf(sent: readonly Sent[], fields: readonly string[], { code, detail = '' }: DatabaseError): Place {
  if (sent.length === 1) return sent[0]?.place ?? WHOLE_BODY;
  const quoted = sent.filter(({ values }) =>
    detail.includes(`)=(${fields.map((name) => values.get(name)).join(', ')})`),
  );
  return ((code === UNIQUE ? quoted[1] : undefined) ?? quoted[0])?.place ?? WHOLE_BODY;
}

/** PostgreSQL does not always say which index overflowed, and never which value did it. */
function longestIndexed(sent: readonly Sent[], index: Index | undefined): Problem | undefined {
  let longest: { place: Place; field: string; length: number } | undefined;
  for (const { model, place, values } of sent) {
    for (const field of (index ? [index] : model.indexes).flatMap(fieldsOf)) {
      const length = values.get(field)?.length ?? 0;
      if (length > (longest?.length ?? 0)) longest = { place, field, length };
    }
  }
  const message = 'It is too long for an indexed field, which holds about 2,700 bytes.';
  return longest && refusal('validation_failed', [issueAt(longest.place, longest.field, 'too_long', message)]);
}

function exhausted(sent: readonly Sent[], error: DatabaseError): Problem | undefined {
  const field = [...new Set(sent.map(({ model }) => model))]
    .flatMap(scalarsOf)
    .find(
      (candidate) => candidate.default?.kind === 'autoincrement' && error.message.includes(candidate.default.sequence),
    );
  const message = 'It has reached the highest number of its type. Change the type to BigInt.';
  return field && refusal('conflict', [issueAt(WHOLE_BODY, field.name, 'out_of_range', message)]);
}

function fieldsOf({ parts }: Index): string[] {
  return parts.map(({ field }) => field);
}
