import { enforce } from '#problem';
import { modelNamed, scalarNamed, scalarsOf, type Model, type RelationField, type ScalarField } from '#schema';
import { isJsonArray, isJsonObject, type Json } from '#values';
import { Issues, WHOLE_BODY, type Place, type Sent } from '../failure/issues.ts';
import { CREATED_ROWS, NESTED_RELATIONS, NESTING_DEPTH } from '../limits.ts';
import type { Writer } from '../unit.ts';
import { generatedValue } from './generated.ts';
import { fieldsIn, objectionTo, readValue, type Reading } from './members.ts';

/** A record to be created. `values` holds what was given and what the runtime made; the statement fills in the rest. */
export interface Draft extends Sent {
  /** Its turn, were the records created one by one: in the order of the body, but after any that it refers to. */
  readonly ordinal: number;
  readonly given: ReadonlySet<string>;
  /** The ordinal of the record that it is nested in, unless that one holds the foreign key. */
  readonly outer?: number;
  /** The ordinals of the records nested in it that it holds a foreign key to, by relation. */
  readonly inner: ReadonlyMap<string, number>;
}

/** The drafts that one path of relations leads to. However many they are, they make one INSERT. */
export interface Layer {
  readonly model: Model;
  /** The layer that this one is nested in, and the relation of that layer's model that it is nested under. */
  readonly under?: { readonly layer: number; readonly relation: string };
  readonly drafts: Draft[];
}

export interface Drafts {
  /** The first holds the body's own records. */
  readonly layers: readonly Layer[];
  /** By ordinal. */
  readonly all: readonly Draft[];
}

interface Position {
  readonly layer: number;
  readonly place: Place;
  readonly depth: number;
  readonly outer?: number;
  /** Foreign key fields that the enclosing record or the URL fills in. */
  readonly supplied: readonly string[];
}

/** Reads one record or an array of them, with the records nested in them. Throws with everything that is wrong. */
export function readDrafts(writer: Writer, model: Model, body: Json, supplied: readonly string[] = []): Drafts {
  const reader = new DraftReader({ ...writer, issues: new Issues() }, model);
  const position = { layer: 0, place: WHOLE_BODY, depth: 0, supplied };
  if (isJsonArray(body)) {
    enforce(CREATED_ROWS, body.length, 'Send them in several requests.');
    for (const [index, item] of body.entries()) reader.read(model, item, { ...position, place: { index, path: '' } });
  } else {
    reader.read(model, body, position);
  }
  reader.reading.issues.throwIfAny();
  return { layers: reader.layers, all: reader.all };
}

/** A statement finds its drafts by their ordinals. */
export function renumbered(drafts: readonly Draft[]): Draft[] {
  return drafts.map((draft, ordinal) => ({ ...draft, ordinal }));
}

class DraftReader {
  readonly layers: Layer[];
  readonly all: Draft[] = [];

  constructor(
    readonly reading: Reading,
    model: Model,
  ) {
    this.layers = [{ model, drafts: [] }];
  }

  /** Gives the new draft's ordinal. */
  read(model: Model, json: Json, position: Position): number | undefined {
    const { place, layer, outer } = position;
    const members = fieldsIn(this.reading, model, json, place);
    if (!members || !isJsonObject(json)) return undefined;

    const inner = new Map<string, number>();
    const given = new Set(position.supplied);
    for (const [field, value] of members) {
      if (field.kind === 'scalar' || field.link.kind !== 'owner' || value === null) continue;
      if (field.link.fields.every((name) => position.supplied.includes(name))) {
        this.reading.issues.add(
          place,
          field.name,
          'invalid_value',
          'Leave it out: it is the record that this one is created in.',
        );
      }
      const [ordinal] = this.#readNested(model, field, value, position, undefined);
      if (ordinal !== undefined) inner.set(field.name, ordinal);
      for (const name of field.link.fields) given.add(name);
    }

    const values = new Map<string, string | null>();
    for (const [field, value] of members) {
      if (field.kind === 'relation') continue;
      // What a URL supplies may be repeated in the body, and is compared when it is known.
      const isTaken = given.has(field.name) && !(layer === 0 && position.supplied.includes(field.name));
      if (isTaken) this.reading.issues.add(place, field.name, 'invalid_value', 'Leave it out: the nesting sets it.');
      else if (this.#readGiven(model, field, value, place, values)) given.add(field.name);
    }
    for (const field of scalarsOf(model)) {
      const value = given.has(field.name) ? undefined : generatedValue(this.reading, field, json, place);
      if (value !== undefined) values.set(field.name, value);
    }

    const draft: Draft = { model, place, values, given, inner, outer, ordinal: this.all.length };
    enforce(CREATED_ROWS, this.all.push(draft), 'Send them in several requests.');
    this.layers[layer]?.drafts.push(draft);
    for (const [field, value] of members) {
      if (field.kind === 'relation' && field.link.kind !== 'owner' && value !== null) {
        this.#readNested(model, field, value, position, draft.ordinal);
      }
    }
    return draft.ordinal;
  }

  /** False for a member that says nothing: the null that every live record has for its time of deletion. */
  #readGiven(model: Model, field: ScalarField, json: Json, place: Place, values: Map<string, string | null>): boolean {
    if (field.name === model.softDelete && json === null) return false;
    const objection = objectionTo(model, field, this.reading.principal, 'create');
    if (objection) this.reading.issues.add(place, field.name, objection.code, objection.message);
    else values.set(field.name, readValue(this.reading, field, json, place) ?? null);
    return true;
  }

  #readNested(
    from: Model,
    relation: RelationField,
    json: Json,
    { layer, place, depth }: Position,
    outer: number | undefined,
  ): (number | undefined)[] {
    const { schema, principal, issues } = this.reading;
    const { name, link, list } = relation;
    enforce(NESTING_DEPTH, depth + 1);
    const model = modelNamed(schema, relation.target);
    if (list && !isJsonArray(json)) {
      issues.add(place, name, 'invalid_type', `Expected an array of new ${model.name} records.`);
      return [];
    }
    const items = list && isJsonArray(json) ? json : [json];
    const supplied = link.kind === 'inverse' ? link.targetFields : [];
    const [holder, foreignKey] = link.kind === 'owner' ? [from, link.fields] : [model, supplied];
    for (const field of items.length > 0 ? foreignKey : []) {
      const objection = objectionTo(holder, scalarNamed(holder, field), principal, 'create');
      if (objection) issues.add(place, name, objection.code, `It would set ${field}. ${objection.message}`);
    }
    return items.map((item, index) => {
      const path = `${place.path}${name}${list ? `[${index}]` : ''}.`;
      const nested = this.#layerUnder(layer, name, model);
      return this.read(model, item, { layer: nested, place: { ...place, path }, depth: depth + 1, outer, supplied });
    });
  }

  #layerUnder(layer: number, relation: string, model: Model): number {
    const known = this.layers.findIndex(({ under }) => under?.layer === layer && under.relation === relation);
    if (known >= 0) return known;
    enforce(NESTED_RELATIONS, this.layers.length);
    return this.layers.push({ model, under: { layer, relation }, drafts: [] }) - 1;
  }
}
