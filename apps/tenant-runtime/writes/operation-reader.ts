import { Problem } from '#problem';
import {
  modelAt,
  Parameters,
  parseFilters,
  parseId,
  parseSelection,
  relationAt,
  statesOf,
  type Matching,
  type Named,
  type One,
  type Projection,
} from '#query';
import { modelNamed, type Model, type RelationField, type Schema } from '#schema';
import type { Json } from '#values';
import type { Operation } from './operation.ts';

/** Hands out the parts of an operation as a route asks for them. `finish` refuses whatever it did not ask for. */
export class OperationReader {
  readonly model: Model;
  readonly parameters: Parameters;
  #ifMatch: string | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly operation: Operation,
  ) {
    this.model = modelAt(schema, operation.params.model ?? '');
    this.parameters = new Parameters(operation.query);
    this.#ifMatch = operation.ifMatch;
  }

  body(): Json {
    const { body } = this.operation;
    if (body === undefined) throw new Problem('malformed_body', 'The request needs a JSON body.');
    return body;
  }

  named(model = this.model, segment = this.operation.params.id): Named {
    const values: unknown[] = [];
    return { model, id: parseId(this.schema, model, segment ?? '', values), values };
  }

  one(): One {
    const states = this.#ifMatch === undefined ? '*' : statesOf(this.#ifMatch);
    this.#ifMatch = undefined;
    return states === '*' ? this.named() : { ...this.named(), states };
  }

  relation(): { relation: RelationField; target: Model } {
    const relation = relationAt(this.model, this.operation.params.relation ?? '');
    return { relation, target: modelNamed(this.schema, relation.target) };
  }

  related(target: Model): Named {
    return this.named(target, this.operation.params.relatedId);
  }

  projection(model = this.model): Projection {
    const values: unknown[] = [];
    return { selection: parseSelection(this.schema, model, this.parameters, values), values };
  }

  purges(): boolean {
    return this.model.softDelete !== undefined && this.parameters.takeBoolean('purge');
  }

  /** Takes every parameter that is left. */
  matching(): Matching {
    const values: unknown[] = [];
    return { model: this.model, filters: parseFilters(this.schema, this.model, this.parameters, values), values };
  }

  finish(): void {
    this.parameters.finish();
    if (this.#ifMatch !== undefined) throw noPrecondition();
  }
}

/** To ignore a precondition would be to write when the caller said not to. */
export function noPrecondition(): Problem {
  return new Problem('malformed_request', 'If-Match applies only to the update, delete or restore of one record.');
}
