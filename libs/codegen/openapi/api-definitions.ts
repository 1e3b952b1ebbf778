import type { Schema } from '#schema';
import { Components, Definitions } from '../json-schema/definitions.ts';

/** The schemas of an OpenAPI document, and the parameters that the operations on a model share. */
export class ApiDefinitions extends Definitions {
  readonly parameters = new Components('#/components/parameters/');

  constructor(schema: Schema, shallow: boolean) {
    super(schema, '#/components/schemas/', shallow);
  }
}
