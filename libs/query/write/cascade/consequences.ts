import { enforce } from '#problem';
import { scalarNamed, scalarsOf, type Model, type ReferentialAction, type Schema } from '#schema';
import { WHOLE_BODY } from '../failure/issues.ts';
import { hasAll, identityOf, type Image } from '../image.ts';
import { TOUCHED_ROWS } from '../limits.ts';
import { pairsOf, referencesTo, type Reference } from '../references.ts';
import { defaultText } from '../sql/columns.ts';
import type { Scope } from '../sql/target.ts';
import { byKeys, lockRows } from '../steps/lock.ts';
import { removeRows, updateRows } from '../steps/statements.ts';
import type { Unit } from '../unit.ts';
import { changesRows, isWatched, matchesOf } from './dependents.ts';

/** What is about to happen to a row: its linking fields now, and afterwards unless it will be deleted. */
export interface Fate {
  readonly before: Image;
  readonly after: Image | undefined;
}

interface Reached {
  readonly before: Image;
  after: Image | undefined;
  /** The write's own statement audits it. */
  readonly isRoot: boolean;
  /** The old values of the fields that foreign keys will change. */
  readonly cascaded: Map<string, string | null>;
}

/**
 * The rows that foreign keys will delete or change along with a write. PostgreSQL does the cascade, but tells nobody.
 * So they are found and locked beforehand, a level at a time. A locked row gains no new dependents, and each level is
 * read after the one above it was locked, so none is missed.
 */
export class Consequences {
  readonly #reached = new Map<Model, Map<string, Reached>>();
  #count = 0;

  private constructor(private readonly unit: Unit) {}

  /** The rows of `fates` must be locked FOR UPDATE. */
  static async of(unit: Unit, model: Model, fates: readonly Fate[]): Promise<Consequences> {
    const consequences = new Consequences(unit);
    const roots = fates.map(({ before, after }) => Object.assign(consequences.#reach(model, before, true), { after }));
    const levels: [Model, readonly Reached[]][] = [[model, roots]];
    for (const [parent, rows] of levels) {
      for (const reference of referencesTo(unit.writer.schema, parent)) {
        const next = await consequences.#follow(reference, rows);
        if (next.length > 0) levels.push([reference.model, next]);
      }
    }
    return consequences;
  }

  /** Call it before the write, while the rows are there. */
  async auditDeletions(): Promise<void> {
    for (const [model, rows] of this.#reached) {
      const doomed = [...rows.values()].flatMap(({ before, after, isRoot }) => (after || isRoot ? [] : [before]));
      if (doomed.length > 0) await removeRows(this.unit, byKeys(model, doomed, { among: 'all' }), 'announce');
    }
  }

  /** Call it after the write. It also moves on the `@version` and `@updatedAt` of the rows. */
  async auditChanges(): Promise<void> {
    for (const [model, rows] of this.#reached) {
      const changed = [...rows.values()].flatMap(({ after, cascaded }) =>
        after && cascaded.size > 0 ? { after, cascaded } : [],
      );
      if (changed.length === 0) continue;
      const fields = scalarsOf(model).filter(({ name }) => changed.some(({ cascaded }) => cascaded.has(name)));
      const keys = changed.map(({ after }) => after);
      await updateRows(this.unit, byKeys(model, keys, { among: 'all' }), {
        assignments: fields.map(({ name }) => ({ field: name, mode: 'cascaded' })),
        sent: changed.map(({ cascaded }) => ({ model, place: WHOLE_BODY, values: cascaded })),
      });
    }
  }

  /** Gives the dependents whose fate this changes. A row may be reached again, but a cycle changes nothing and ends. */
  async #follow(reference: Reference, rows: readonly Reached[]): Promise<Reached[]> {
    const { schema } = this.unit.writer;
    const { model, link } = reference;
    const actionOf = ({ after }: Fate): ReferentialAction => (after ? link.onUpdate : link.onDelete);
    const parents = rows.filter((row) => changesRows(actionOf(row)) && leaves(row, link.targetFields));
    if (parents.length === 0 || !isWatched(schema, model)) return [];

    const scope: Scope = {
      model: model.name,
      find: { kind: 'images', matches: matchesOf(schema, reference) },
      among: 'all',
    };
    const found = await lockRows(this.unit, { scope, images: parents.map(({ before }) => before) }, 'UPDATE');
    return found.flatMap(({ ordinal, image }) => {
      const parent = parents[ordinal];
      const child = this.#reach(model, image, false);
      return parent && pass(schema, reference, actionOf(parent), parent, child) ? child : [];
    });
  }

  #reach(model: Model, before: Image, isRoot: boolean): Reached {
    const rows = this.#reached.get(model) ?? new Map<string, Reached>();
    this.#reached.set(model, rows);
    const identity = identityOf(before, model.key);
    let row = rows.get(identity);
    if (!row) {
      enforce(TOUCHED_ROWS, ++this.#count, 'Start with the records that refer to this one.');
      rows.set(identity, (row = { before, after: before, isRoot, cascaded: new Map() }));
    }
    return row;
  }
}

/** Whether rows that refer to this one by `fields` are left with nothing to refer to. */
export function leaves({ before, after }: Fate, fields: readonly string[]): boolean {
  return hasAll(before, fields) && (!after || identityOf(before, fields) !== identityOf(after, fields));
}

/** Passes a parent's fate on to a child. False when that changes nothing. */
function pass(
  schema: Schema,
  { model, link }: Reference,
  action: ReferentialAction,
  parent: Fate,
  child: Reached,
): boolean {
  const { before, after: soFar, cascaded } = child;
  if (!soFar) return false;
  if (action === 'Cascade' && !parent.after) {
    child.after = undefined;
    return true;
  }
  // A row that the write itself points elsewhere is no longer a dependent.
  if (link.fields.some((name) => soFar.get(name) !== before.get(name) && !cascaded.has(name))) return false;
  const after = new Map(soFar);
  for (const [own, theirs] of pairsOf(link)) {
    const value = action === 'Cascade' ? (parent.after?.get(theirs) ?? null) : fallbackOf(schema, model, own, action);
    // A field that another foreign key has changed is not changed back.
    if (value === before.get(own)) continue;
    after.set(own, value);
    cascaded.set(own, before.get(own) ?? null);
  }
  child.after = after;
  return identityOf(after, link.fields) !== identityOf(soFar, link.fields);
}

function fallbackOf(schema: Schema, model: Model, name: string, action: ReferentialAction): string | null {
  const field = scalarNamed(model, name);
  const value = action === 'SetDefault' && field.default?.kind === 'literal' ? field.default.value : null;
  return typeof value === 'object' ? null : defaultText(schema, field, value);
}
